using System.Diagnostics;
using Aggregator.Domain;
using Aggregator.Market;
using Aggregator.Storage;

namespace Aggregator.Aggregation.Bids;

/// <summary>What every zone worker needs.</summary>
internal sealed record ZoneServices(
    Database Database,
    LiveZones Zones,
    TimeProvider Time,
    MarketSettings Market,
    WorkerSettings Workers,
    ILogger<ZoneWorker> Logger
);

/// <summary>A worker that holds price zones, and works on each when it has changed, at most once an interval.</summary>
internal abstract partial class ZoneWorker(string role, ZoneServices services)
    : LeasedWorker(role, services.Database, services.Workers, services.Logger)
{
    /// <summary>In real time, even where the service's clock is simulated.</summary>
    private static readonly TimeSpan PollEvery = TimeSpan.FromMilliseconds(250);

    protected ZoneServices Services { get; } = services;

    /// <summary>A broker that is away, or a planner that does not answer, is a failure here, and passes.</summary>
    protected override LogLevel FailureLevel => LogLevel.Warning;

    /// <summary>
    /// A zone is left alone this many times as long as the work on it took, but for an urgent change.
    /// </summary>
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
            LogSkipped(Logger, Role, zone.Zone, failure);
            return null;
        }
    }

    protected sealed override ILeasedWork StartWork(LeaseHolder lease) =>
        new ZoneWork(this, new ZoneStore(Database, lease, Services.Time));

    [LoggerMessage(LogLevel.Error, "The {Role} worker failed on zone {Zone}, and will try again when that changes")]
    private static partial void LogSkipped(ILogger logger, string role, string zone, Exception failure);

    /// <summary>The passing of a market slot counts as a change.</summary>
    private bool IsDue(Visit? last, ZoneSummary zone)
    {
        if (last is null || IsUrgent(last.Zone, zone))
        {
            return true;
        }

        var now = Services.Time.GetUtcNow();
        var isNewSlot = last.At.Floor(MarketSlots.Length) != now.Floor(MarketSlots.Length);
        var hasChanged = isNewSlot || last.Zone.Version != zone.Version;
        var hasRested = Stopwatch.GetTimestamp() >= last.RestsUntil;
        var isIntervalOver =
            !last.DidWork || (now - last.At).Duration().TotalSeconds >= Services.Market.IntervalSeconds;
        return hasChanged && hasRested && isIntervalOver;
    }

    /// <summary>The last time that a zone was worked on.</summary>
    /// <param name="RestsUntil">A <see cref="Stopwatch"/> timestamp.</param>
    private sealed record Visit(ZoneSummary Zone, DateTimeOffset At, bool DidWork, long RestsUntil);

    private sealed class ZoneWork(ZoneWorker worker, ZoneStore store) : ILeasedWork
    {
        private List<ZoneSummary> _zones = [];
        private Dictionary<string, Visit?> _held = [];

        public async Task<bool> RefreshAsync(CancellationToken cancellation)
        {
            var all = await worker.Services.Zones.ListAsync(cancellation);
            _zones = all.FindAll(worker.IsOfInterest);
            return false;
        }

        public IReadOnlyCollection<string> Names() => _zones.ConvertAll(zone => zone.Zone);

        public async Task HoldAsync(IReadOnlySet<string> held, CancellationToken cancellation)
        {
            foreach (var zone in held.Except(_held.Keys))
            {
                await worker.TakeOverAsync(zone, store, cancellation);
            }

            _held = held.ToDictionary(zone => zone, _held.GetValueOrDefault);
        }

        public async Task WorkAsync(CancellationToken cancellation)
        {
            var due = _zones.FindAll(zone => _held.TryGetValue(zone.Zone, out var last) && worker.IsDue(last, zone));
            foreach (var zone in due)
            {
                await VisitAsync(zone, cancellation);
            }

            await Task.Delay(PollEvery, cancellation);
        }

        private async Task VisitAsync(ZoneSummary zone, CancellationToken cancellation)
        {
            var state = await worker.Services.Zones.ZoneAsync(zone.Zone, cancellation);
            if (state is null)
            {
                return;
            }

            var stopwatch = Stopwatch.StartNew();
            var didWork = await worker.WorkAsync(state, store, cancellation);
            var restsUntil = Stopwatch.GetTimestamp() + (worker.RestFactor * stopwatch.ElapsedTicks);
            _held[zone.Zone] = new(zone, state.Live.Now, didWork, restsUntil);
        }
    }
}
