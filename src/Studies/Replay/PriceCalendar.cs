using Aggregator.Domain;
using NodaTime;

namespace Aggregator.Studies.Replay;

/// <summary>When day-ahead prices become known.</summary>
internal static class PriceCalendar
{
    private static readonly LocalTime AuctionResult = new(13, 0);

    /// <summary>
    /// The prices by the time of their publication: 13:00 on the day before their day in a zone, or the scenario's
    /// start if that is later. Estimates are never published, so the service has to make its own.
    /// </summary>
    public static ILookup<DateTimeOffset, PricePeriod> Publications(PlanInput scenario, DateTimeZone zone) =>
        scenario
            .Prices.Where(price => !price.IsEstimate)
            .SelectMany(price => SplitAtMidnights(price, zone))
            .ToLookup(price => Times.Max(scenario.Start, PublishedAt(price, zone)));

    private static DateTimeOffset PublishedAt(PricePeriod price, DateTimeZone zone) =>
        zone.Utc(zone.Local(price.Start).Date.PlusDays(-1).At(AuctionResult));

    private static IEnumerable<PricePeriod> SplitAtMidnights(PricePeriod price, DateTimeZone zone)
    {
        for (var start = price.Start; start < price.End; )
        {
            var end = Times.Min(price.End, zone.Utc(zone.Local(start).Date.PlusDays(1).AtMidnight()));
            yield return price with
            {
                Start = start,
                End = end,
            };
            start = end;
        }
    }
}
