using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Market;

namespace Aggregator.Aggregation.Bids;

/// <summary>Builds, stores and publishes each zone's rolling bid and its bid for tomorrow.</summary>
internal sealed class BidWorker(ZoneServices services, SharedLiveState planner, IPublisher publisher)
    : ZoneWorker("bids", services)
{
    protected override bool IsOfInterest(ZoneSummary zone) => true;

    protected override Task TakeOverAsync(string zone, ZoneStore store, CancellationToken cancellation) =>
        store.PublishAsync(zone, publisher, cancellation);

    protected override async Task<bool> WorkAsync(ZoneState zone, ZoneStore store, CancellationToken cancellation)
    {
        // A zone that has never had a car has nothing to offer, and saying so would make its first real bid wait.
        if (
            zone.Live is { Sessions.Count: 0, History.IsEmpty: true }
            && !await store.HasBidAsync(zone.Zone, cancellation)
        )
        {
            return false;
        }

        var bidder = new Bidder(
            zone.Zone,
            zone.Currency,
            await store.RecentPricesAsync(zone.Zone, cancellation),
            Services.Market
        );
        foreach (var build in new Func<Bidder, Action, BidPublished>[] { zone.RollingBid, zone.DayAheadBid })
        {
            var pacer = new Pacer(() => planner.IsBusy, cancellation);
            if (await ComputeAsync(zone, () => build(bidder, pacer.GiveWay), cancellation) is { } bid)
            {
                await store.SaveAsync(bid, cancellation);
                await store.PublishAsync(zone.Zone, publisher, cancellation);
            }
        }

        return true;
    }
}
