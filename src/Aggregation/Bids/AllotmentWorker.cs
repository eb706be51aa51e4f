using Aggregator.Market;
using Aggregator.Storage;

namespace Aggregator.Aggregation.Bids;

/// <summary>
/// Divides each zone's position among its trees. It is apart from the bid worker, so that an award never waits for a
/// bid.
/// </summary>
internal sealed class AllotmentWorker(ZoneServices services, ChangeSignal signal) : ZoneWorker("positions", services)
{
    protected override int RestFactor => Pacer.RestFactor;

    /// <summary>A lone tree needs no allotment: it follows the zone's position itself.</summary>
    protected override bool IsOfInterest(ZoneSummary zone) =>
        zone is { RootIds.Count: > 1, Position: [.., var last] } && last.End > Services.Time.GetUtcNow();

    protected override bool IsUrgent(ZoneSummary before, ZoneSummary now) =>
        !before.RootIds.SequenceEqual(now.RootIds) || !before.Position.SequenceEqual(now.Position);

    protected override async Task<bool> WorkAsync(ZoneState zone, ZoneStore store, CancellationToken cancellation)
    {
        var withExpected = zone.Live.Settings.Reserve > 0;
        var parts = await ComputeAsync(
            zone,
            () => Allotment.Of(zone.Problem(zone.HorizonEnd, withExpected)),
            cancellation
        );
        if (parts is not null && await store.SaveAsync(parts, cancellation))
        {
            signal.Pulse();
        }

        return true;
    }
}
