using System.Diagnostics;
using Aggregator.Domain;
using Aggregator.Market;
using Aggregator.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Aggregator.Aggregation.Bids;

/// <summary>What every zone worker needs.</summary>
public sealed record ZoneServices(
    Database Database,
    LiveZones Zones,
    TimeProvider Time,
    MarketSettings Market,
    WorkerSettings Workers,
    ILogger<ZoneWorker> Logger
);

/// <summary>
/// The loop of a worker that holds price zones by lease, and works on each when it has changed, at most once an interval.
/// After any failure it forgets what it has done and looks again.
/// </summary>
public abstract partial class ZoneWorker(string role, ZoneServices services) : BackgroundService
{
    // These pace the talk with the database, so they run in real time even where the service's clock is simulated.
    private static readonly TimeSpan PollEvery = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan ClaimEvery = TimeSpan.FromSeconds(1);

    protected ZoneServices Services { get; } = services;

    /// <summary>A zone is left alone this many times as long as the work on it took, but for an urgent change.</summary>
    protected virtual int RestFactor => 0;

    protected abstract bool IsOfInterest(ZoneSummary zone);

    /// <summary>Whether a change is so urgent that it does not wait for the interval.</summary>
    protected virtual bool IsUrgent(ZoneSummary before, ZoneSummary now) => false;

    /// <summary>Finishes what an earlier holder of a zone may have left undone.</summary>
    protected virtual Task TakeOverAsync(string zone, ZoneStore store, CancellationToken cancellation) =>
        Task.CompletedTask;

    /// <returns>False if there was nothing to work on yet, so that no interval begins.</returns>
    protected abstract Task<bool> WorkAsync(ZoneState zone, ZoneStore store, CancellationToken cancellation);

    /// <summary>Gives null for a zone on which the arithmetic fails, so that one zone cannot stop the others.</summary>
    protected async Task<T?> ComputeAsync<T>(ZoneState zone, Func<T> compute, CancellationToken cancellation)
        where T : class
    {
        try
        {
            return await OwnThread.RunAsync(compute, cancellation);
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            LogSkipped(Services.Logger, role, zone.Zone, failure);
            return null;
        }
    }

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await using var lease = new LeaseHolder(
            Services.Database,
            role,
            TimeSpan.FromSeconds(Services.Workers.LeaseSeconds)
        );
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await HoldZonesAsync(lease, stoppingToken);
            }
            catch (Exception failure) when (!stoppingToken.IsCancellationRequested)
            {
                var isPassing = failure is LeaseLostException || Database.IsOutage(failure);
                LogInterrupted(Services.Logger, role, failure.Message, isPassing ? null : failure);
                await Task.Delay(ClaimEvery, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            catch (Exception)
            {
                return;
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The {Role} worker was interrupted and will look again: {Cause}")]
    private static partial void LogInterrupted(ILogger logger, string role, string cause, Exception? failure);

    [LoggerMessage(LogLevel.Error, "The {Role} worker failed on zone {Zone}, and will try again when that changes")]
    private static partial void LogSkipped(ILogger logger, string role, string zone, Exception failure);

    private async Task HoldZonesAsync(LeaseHolder lease, CancellationToken cancellation)
    {
        var store = new ZoneStore(Services.Database, lease, Services.Time);
        Dictionary<string, Visit?> held = [];
        var claimedAt = 0L;
        while (true)
        {
            var zones = (await Services.Zones.ListAsync(cancellation)).FindAll(IsOfInterest);
            if (Stopwatch.GetElapsedTime(claimedAt) >= ClaimEvery && (zones.Count > 0 || held.Count > 0))
            {
                var claimed = await lease.ClaimAsync(zones.ConvertAll(zone => zone.Zone), cancellation);
                foreach (var zone in claimed.Except(held.Keys))
                {
                    await TakeOverAsync(zone, store, cancellation);
                }

                (held, claimedAt) = (
                    claimed.ToDictionary(zone => zone, held.GetValueOrDefault),
                    Stopwatch.GetTimestamp()
                );
            }

            foreach (var zone in zones.FindAll(zone => held.TryGetValue(zone.Zone, out var last) && IsDue(last, zone)))
            {
                if (await Services.Zones.ZoneAsync(zone.Zone, cancellation) is { } state)
                {
                    var work = Stopwatch.StartNew();
                    var didWork = await WorkAsync(state, store, cancellation);
                    held[zone.Zone] = new(
                        zone,
                        state.Live.Now,
                        didWork,
                        Stopwatch.GetTimestamp() + (RestFactor * work.ElapsedTicks)
                    );
                }
            }

            await Task.Delay(PollEvery, cancellation);
        }
    }

    /// <summary>The passing of a market slot counts as a change.</summary>
    private bool IsDue(Visit? last, ZoneSummary zone)
    {
        if (last is null || IsUrgent(last.Zone, zone))
        {
            return true;
        }

        var now = Services.Time.GetUtcNow();
        var hasChanged =
            last.Zone.Version != zone.Version || last.At.Floor(MarketSlots.Length) != now.Floor(MarketSlots.Length);
        return hasChanged
            && Stopwatch.GetTimestamp() >= last.RestsUntil
            && (!last.DidWork || (now - last.At).Duration().TotalSeconds >= Services.Market.IntervalSeconds);
    }

    private sealed record Visit(ZoneSummary Zone, DateTimeOffset At, bool DidWork, long RestsUntil);
}
