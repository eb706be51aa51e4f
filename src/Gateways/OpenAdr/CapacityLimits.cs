using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>When a feeder's fallback limit stands in for the operator's.</summary>
/// <param name="UnreachableSince">Since when the server cannot be read, or null while it can.</param>
/// <param name="Guard">The longest that an outage can go unnoticed.</param>
internal sealed record OutageLimit(double Kw, DateTimeOffset? UnreachableSince, TimeSpan Guard);

/// <summary>Settles the capacity limits of overlapping events, and puts them in the form of our messages.</summary>
internal static class CapacityLimits
{
    /// <summary>One feeder's limit from now on.</summary>
    /// <param name="from">A time before now that changes seldom, so that the same events give the same periods.</param>
    public static List<FeederLimitPeriod> Resolve(
        IReadOnlyList<GridEvent> events,
        OutageLimit fallback,
        DateTimeOffset from,
        DateTimeOffset now
    )
    {
        var outageFrom = events.Any(gridEvent => gridEvent.HasUntimedLimit)
            ? from
            : fallback.UnreachableSince ?? DateTimeOffset.MaxValue;
        var guardUntil = DateTimeOffset.MinValue;
        List<FeederLimitPeriod> periods = [];
        foreach (var segment in Timeline.Of(events, from, StatedLimits.LatestTime))
        {
            var minKw = 0 - segment.Least(Signal.ExportLimit, 0);
            if (segment.Least(Signal.ImportLimit, fallback.Kw) is { } limitKw)
            {
                Add(periods, segment.Start, segment.End, limitKw, minKw);

                // The server may fail just before a limit ends. The first poll after the end lifts this guard, or finds
                // the outage.
                guardUntil = segment.End > now ? segment.End + fallback.Guard : DateTimeOffset.MinValue;
                continue;
            }

            var subscribedKw =
                segment.Least(Signal.Subscription, fallback.Kw) + (segment.Least(Signal.Reservation, 0) ?? 0);
            var fallbackKw = Math.Min(fallback.Kw, subscribedKw ?? fallback.Kw);
            var guardEnd = Times.Min(Times.Max(guardUntil, segment.Start), segment.End);
            var outageStart = Times.Min(Times.Max(outageFrom, guardEnd), segment.End);
            Add(periods, segment.Start, guardEnd, fallbackKw, minKw);
            Add(periods, guardEnd, outageStart, subscribedKw, minKw);
            Add(periods, outageStart, segment.End, fallbackKw, minKw);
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
