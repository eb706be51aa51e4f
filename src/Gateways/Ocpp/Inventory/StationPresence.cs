using System.Collections.Concurrent;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Aggregator.Gateways.Ocpp.Inventory;

/// <summary>
/// Stores which chargers are connected to this process, when each last called, and what it says of itself. All sockets
/// share one write at a time, and a write that fails is made good by the next.
/// </summary>
internal sealed class StationPresence(
    Database database,
    WorkerSettings workers,
    TimeProvider time,
    ILogger<StationPresence> log
) : BackgroundService, IStationPresence
{
    private const int StationsPerWrite = 200;

    // These pace the talk with the database, so they run in real time even where the service's clock is simulated.
    private static readonly TimeSpan WriteEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<Guid, StationVisit> _visits = new();
    private readonly ChangeSignal _news = new();
    private TaskCompletionSource _nextWrite = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _claimedAt;

    StationVisit IStationPresence.Open(string chargerId, Guid connectionId, string protocol)
    {
        var visit = new StationVisit(chargerId, connectionId, protocol, WriteSoonAsync, time);
        _visits[connectionId] = visit;
        _news.Pulse();
        return visit;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var duration = TimeSpan.FromSeconds(workers.LeaseSeconds);
        await using var lease = new LeaseHolder(database, StationRow.HolderRole, duration);
        while (!stoppingToken.IsCancellationRequested)
        {
            var news = _news.Next;
            var written = Interlocked.Exchange(ref _nextWrite, new(TaskCreationOptions.RunContinuationsAsynchronously));
            var isWritten = await TryWriteAsync(lease, stoppingToken);
            written.SetResult();
            var pause = isWritten
                ? news.WaitAsync(WriteEvery, stoppingToken)
                : Task.Delay(PauseAfterFailure, stoppingToken);
            await pause.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Completes when a write that began after this call has ended, in success or not.</summary>
    private Task WriteSoonAsync()
    {
        var written = Volatile.Read(ref _nextWrite).Task;
        _news.Pulse();
        return written;
    }

    private async Task<bool> TryWriteAsync(LeaseHolder lease, CancellationToken cancellation)
    {
        if (_visits.IsEmpty)
        {
            return true;
        }

        try
        {
            await KeepLeaseAsync(lease, cancellation);
            var token = lease.Token;
            var visits = _visits.Values;
            var changed = visits.Where(visit => visit.HasNews(token));
            foreach (
                var batch in changed.OrderBy(visit => visit.ChargerId, StringComparer.Ordinal).Chunk(StationsPerWrite)
            )
            {
                await WriteNewsAsync(batch, token, cancellation);
            }

            foreach (var batch in visits.Where(visit => visit.HasCalled).Chunk(StationsPerWrite))
            {
                await WriteContactAsync(batch, cancellation);
            }

            return true;
        }
        catch (Exception failure)
        {
            if (!cancellation.IsCancellationRequested)
            {
                log.PresenceUnwritten(failure.Message);
            }

            return false;
        }
    }

    /// <summary>The lease renews itself, and claims nothing. Only a claim finds out that it has expired.</summary>
    private async Task KeepLeaseAsync(LeaseHolder lease, CancellationToken cancellation)
    {
        if (lease.Token == 0 || TimeProvider.System.GetElapsedTime(_claimedAt) >= WriteEvery)
        {
            await lease.ClaimAsync([], cancellation);
            _claimedAt = TimeProvider.System.GetTimestamp();
        }
    }

    private async Task WriteNewsAsync(StationVisit[] visits, long token, CancellationToken cancellation)
    {
        // Closing is read first: a closed visit's report no longer changes.
        var news = visits.Select(visit => (Visit: visit, visit.IsClosed, visit.Report)).ToList();
        var chargerIds = visits.Select(visit => visit.ChargerId).ToList();
        await using var db = database.Open();
        var stations = db.Set<StationRow>();
        var known = await stations
            .AsNoTracking()
            .Where(station => chargerIds.Contains(station.ChargerId))
            .ToDictionaryAsync(station => station.ChargerId, station => station.Report, cancellation);
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        foreach (var (visit, isClosed, heard) in news)
        {
            var report = heard.Over(known.GetValueOrDefault(visit.ChargerId));
            var holder = isClosed ? (long?)null : token;

            // A newer socket, perhaps in another process, has the last word.
            await stations
                .Where(station => station.ChargerId == visit.ChargerId && station.ConnectionId == visit.ConnectionId)
                .ExecuteUpdateAsync(
                    station =>
                        station.SetProperty(row => row.Report, report).SetProperty(row => row.HolderToken, holder),
                    cancellation
                );
        }

        await transaction.CommitAsync(cancellation);
        foreach (var (visit, isClosed, heard) in news)
        {
            visit.NoteWritten(heard, token);
            if (isClosed)
            {
                _visits.TryRemove(visit.ConnectionId, out _);
            }
        }
    }

    private async Task WriteContactAsync(StationVisit[] visits, CancellationToken cancellation)
    {
        Array.ForEach(visits, visit => visit.HasCalled = false);
        var chargerIds = visits.Select(visit => visit.ChargerId).ToList();
        var now = time.Now();
        await using var db = database.Open();
        await db.Set<StationRow>()
            .Where(station => chargerIds.Contains(station.ChargerId))
            .ExecuteUpdateAsync(station => station.SetProperty(row => row.HeardAt, now), cancellation);
    }
}
