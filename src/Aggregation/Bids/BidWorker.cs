using System.Diagnostics;
using Aggregator.Contracts;
using Aggregator.Market;
using Aggregator.Storage.Messaging;

namespace Aggregator.Aggregation.Bids;

/// <summary>Builds, stores and publishes each zone's rolling bid and its bid for tomorrow.</summary>
internal sealed class BidWorker(ZoneServices services, IPublisher publisher) : ZoneWorker("bids", services)
{
    /// <summary>
    /// It rests this many times as long as it has worked, so bids take at most a quarter of the time whatever the fleet's size.
    /// The rest comes before the next zone's turn too.
    /// </summary>
    private const int RestFactor = 3;

    protected override bool IsOfInterest(ZoneSummary zone) => true;

    protected override Task TakeOverAsync(string zone, ZoneStore store, CancellationToken cancellation) =>
        store.PublishAsync(zone, publisher, cancellation);

    protected override async Task<bool> WorkAsync(ZoneState zone, ZoneStore store, CancellationToken cancellation)
    {
        // A zone that has never had a car has nothing to offer, and saying so would make its first real bid wait.
        if (zone.Live is { Sessions.Count: 0, History.IsEmpty: true } && !await store.HasBidAsync(zone.Zone, cancellation))
        {
            return false;
        }

        var bidder = new Bidder(zone.Zone, zone.Currency, await store.RecentPricesAsync(zone.Zone, cancellation), Services.Market);
        var busy = TimeSpan.Zero;
        foreach (var build in new Func<Bidder, CancellationToken, BidPublished>[] { zone.RollingBid, zone.DayAheadBid })
        {
            var startedAt = Stopwatch.GetTimestamp();
            var bid = await ComputeAsync(zone, () => build(bidder, cancellation), cancellation);
            busy += Stopwatch.GetElapsedTime(startedAt);
            if (bid is not null)
            {
                await store.SaveAsync(bid, cancellation);
                await store.PublishAsync(zone.Zone, publisher, cancellation);
            }
        }

        await Task.Delay(busy * RestFactor, cancellation);
        return true;
    }
}
