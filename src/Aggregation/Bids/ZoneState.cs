using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Market;
using Aggregator.Planning.Live;

namespace Aggregator.Aggregation.Bids;

/// <summary>A price zone at one moment: all its trees together, and the whole of its position.</summary>
/// <param name="Live">Its feeders come after their parents.</param>
public sealed record ZoneState(string Zone, string Currency, LiveInput Live)
{
    /// <summary>How far plans look ahead.</summary>
    public DateTimeOffset HorizonEnd => Live.Now.AddHours(Live.Settings.HorizonHours).Ceiling(MarketSlots.Length);

    /// <summary>The part at and below a feeder, free of the limits above it.</summary>
    public ZoneState AtAndBelow(string feederId)
    {
        var below = new FeederTree(Live.Feeders).AtAndBelow(feederId).ToHashSet();
        var feeders = Live
            .Feeders.Where(feeder => below.Contains(feeder.Id))
            .Select(feeder => feeder.Id == feederId ? feeder with { ParentId = null } : feeder)
            .ToList();
        var sessions = Live.Sessions.Where(session => below.Contains(session.FeederId)).ToList();
        return this with { Live = Live with { Feeders = feeders, Sessions = sessions, Position = [] } };
    }

    /// <summary>
    /// The cars present, from now until the last has left: for a day at least, and at most as far as plans look ahead.
    /// </summary>
    public PlanInput Present()
    {
        var farthest = Problem(HorizonEnd, withExpected: false);
        var end = farthest
            .Sessions.Select(session => session.Departure)
            .Append(Live.Now.Floor(MarketSlots.Length).AddDays(1))
            .Max();
        return end < HorizonEnd ? Problem(end.Ceiling(MarketSlots.Length), withExpected: false) : farthest;
    }

    /// <summary>
    /// From now on. The reserve is a choice about caution; a forecast counts each expected car once, whatever that is.
    /// </summary>
    public PlanInput Problem(DateTimeOffset end, bool withExpected)
    {
        var live = Live with { Settings = Live.Settings with { Reserve = withExpected ? 1 : 0 } };
        return LivePlanner.Problem(live, Live.Now.Floor(Times.Second), end);
    }

    public BidPublished RollingBid(Bidder bidder, Action betweenSteps) =>
        bidder.Bid(Present(), betweenSteps) with
        {
            Kind = BidKinds.Rolling,
            DeliveryDay = null,
        };

    public BidPublished DayAheadBid(Bidder bidder, Action betweenSteps)
    {
        var timeZone = bidder.Settings.Zone();
        var (_, start, end) = MarketDay.Of(MarketDay.Containing(Live.Now, timeZone).Date.AddDays(1), timeZone);
        var tomorrow = DeliveryWindow.Cut(Problem(end + DeliveryWindow.Margin, withExpected: true), start, end);
        return bidder.Bid(tomorrow, betweenSteps) with
        {
            ExpectedError = ExpectedError.Of(Live.History.Samples(start, end)),
        };
    }
}
