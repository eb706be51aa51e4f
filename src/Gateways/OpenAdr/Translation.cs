using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>When a feeder's fallback limit stands in for the operator's.</summary>
/// <param name="BlindSince">Since when the server cannot be read, or null while it can.</param>
/// <param name="Guard">The longest that an outage can go unnoticed.</param>
public sealed record Fallback(double Kw, DateTimeOffset? BlindSince, TimeSpan Guard);

/// <summary>Settles what overlapping events say, and puts it in the form of our messages.</summary>
public static class Translation
{
    /// <summary>One feeder's limit from now on.</summary>
    /// <param name="from">A time before now that changes seldom, so that the same events give the same periods.</param>
    public static List<FeederLimitPeriod> Limit(
        IReadOnlyList<GridEvent> events,
        Fallback fallback,
        DateTimeOffset from,
        DateTimeOffset now
    )
    {
        var blindFrom = events.Any(gridEvent => gridEvent.HasUntimedLimit)
            ? from
            : fallback.BlindSince ?? DateTimeOffset.MaxValue;
        var guardUntil = DateTimeOffset.MinValue;
        List<FeederLimitPeriod> periods = [];
        foreach (var stretch in Timeline.Of(events, from, StatedLimits.LatestTime))
        {
            var minKw = 0 - stretch.Least(Signal.ExportLimit, 0);
            if (stretch.Least(Signal.ImportLimit, fallback.Kw) is { } limitKw)
            {
                Add(periods, stretch.Start, stretch.End, limitKw, minKw);

                // The server may fail just before a limit ends. The first poll after the end lifts this guard, or finds the outage.
                guardUntil = stretch.End > now ? stretch.End + fallback.Guard : DateTimeOffset.MinValue;
                continue;
            }

            var subscribedKw =
                stretch.Least(Signal.Subscription, fallback.Kw) + (stretch.Least(Signal.Reservation, 0) ?? 0);
            var fallbackKw = Math.Min(fallback.Kw, subscribedKw ?? fallback.Kw);
            var guardEnd = Times.Min(Times.Max(guardUntil, stretch.Start), stretch.End);
            var blindStart = Times.Min(Times.Max(blindFrom, guardEnd), stretch.End);
            Add(periods, stretch.Start, guardEnd, fallbackKw, minKw);
            Add(periods, guardEnd, blindStart, subscribedKw, minKw);
            Add(periods, blindStart, stretch.End, fallbackKw, minKw);
        }

        periods.RemoveAll(period => period.End <= now);
        if (periods.Count > StatedLimits.Periods)
        {
            periods =
            [
                .. periods[..(StatedLimits.Periods - 1)],
                new() { Start = periods[StatedLimits.Periods - 1].Start, MaxKw = fallback.Kw },
            ];
        }

        return periods;
    }

    /// <summary>The prices over a time, one message for each currency. On a tie the dearer holds.</summary>
    public static List<PricesPublished> Prices(
        IEnumerable<GridEvent> events,
        string zone,
        DateTimeOffset from,
        DateTimeOffset to,
        DateTimeOffset now
    ) =>
        [
            .. Timeline
                .Of(events, from, to)
                .SelectMany(stretch =>
                    stretch
                        .Winners(Signal.Price)
                        .OrderByDescending(winner => winner.Span.Value)
                        .Take(1)
                        .Select(winner =>
                            (
                                winner.Event.Currency,
                                Period: new MarketPricePeriod
                                {
                                    Start = stretch.Start,
                                    End = stretch.End,
                                    PricePerMwh = winner.Span.Value.GetValueOrDefault(),
                                }
                            )
                        )
                )
                .GroupBy(price => price.Currency, price => price.Period)
                .SelectMany(same =>
                    same.Chunk(StatedLimits.Periods)
                        .Select(periods => new PricesPublished
                        {
                            OccurredAt = now,
                            Zone = zone,
                            Currency = same.Key,
                            Periods = periods,
                        })
                ),
        ];

    private static void Add(
        List<FeederLimitPeriod> periods,
        DateTimeOffset start,
        DateTimeOffset end,
        double? maxKw,
        double? minKw
    )
    {
        if (end <= start || (maxKw is null && minKw is null))
        {
            return;
        }

        if (periods is [.., var last] && (last.End, last.MaxKw, last.MinKw) == (start, maxKw, minKw))
        {
            start = last.Start;
            periods.RemoveAt(periods.Count - 1);
        }

        periods.Add(
            new()
            {
                Start = start,
                End = end < StatedLimits.LatestTime ? end : null,
                MaxKw = maxKw,
                MinKw = minKw,
            }
        );
    }
}
