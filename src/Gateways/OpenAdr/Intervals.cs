using System.Text.Json;
using Aggregator.Domain;

namespace Aggregator.Gateways.OpenAdr;

public readonly record struct Interval(DateTimeOffset Start, DateTimeOffset End, JsonElement Payloads)
{
    /// <summary>Where the whole event ends. An interval's values are spread over its full length, and only then cut here.</summary>
    public DateTimeOffset CutAt { get; init; } = DateTimeOffset.MaxValue;
}

/// <summary>Works out when each of an event's intervals holds.</summary>
/// <param name="FirstSeen">What "now" means in this event. It is fixed, or every poll would move the event on.</param>
/// <param name="From">The start of the time over which an event that repeats is written out.</param>
public sealed record Intervals(bool Is31, DateTimeOffset FirstSeen, DateTimeOffset From, DateTimeOffset To)
{
    /// <exception cref="FormatException">Says what is wrong with the event's times.</exception>
    public List<Interval> Of(JsonElement gridEvent)
    {
        var intervals = Listed(gridEvent);
        return
            gridEvent.Field("duration").Text() is { } text
            && IsoDuration.Parse(text) is { IsZero: false } duration
            && intervals.Count > 0
            ? Fill(intervals, duration)
            : intervals;
    }

    private List<Interval> Listed(JsonElement gridEvent)
    {
        var shared = Period.Read(gridEvent);
        var listed = gridEvent
            .Field("intervals")
            .Items()
            .Select(item => (Own: Period.Read(item), Payloads: item.Field("payloads")))
            .ToList();
        var next = shared.Start ?? FirstSeen;
        List<Interval> intervals = [];
        foreach (var (index, (own, payloads)) in listed.Index())
        {
            if (!own.IsPresent && !shared.IsPresent)
            {
                throw new FormatException("neither the event nor an interval has an intervalPeriod");
            }

            // No length is a cancellation together with "now", and an instant in 3.1. In 3.0.1 it is the default, and a limit then lasts.
            var start = own.Start ?? next;
            var duration = own.Duration ?? shared.Duration;
            var isCancelled = own.StartsNow || (own.Start is null && shared.StartsNow);
            var isOpenEnded = duration is null || (duration.Value.IsZero && !isCancelled && !Is31);
            var following = index + 1 < listed.Count ? listed[index + 1].Own.Start : null;
            next = isOpenEnded
                ? (following > start ? following.Value : DateTimeOffset.MaxValue)
                : duration.GetValueOrDefault().After(start);
            if (next > start)
            {
                intervals.Add(new(start, next, payloads));
            }
        }

        return intervals;
    }

    // The event's own duration cuts the list short or repeats it.
    private List<Interval> Fill(List<Interval> once, IsoDuration duration)
    {
        var start = once.Min(interval => interval.Start);
        var (cycle, end) = (once.Max(interval => interval.End) - start, duration.After(start));
        List<Interval> all = [];
        var first = From > start ? (From - start).Ticks / cycle.Ticks : 0;
        for (var round = first; round == 0 || round * cycle.Ticks < (Times.Min(end, To) - start).Ticks; round++)
        {
            var shift = TimeSpan.FromTicks(cycle.Ticks * round);
            all.AddRange(
                once.Select(interval => new Interval(interval.Start + shift, interval.End + shift, interval.Payloads)
                {
                    CutAt = end,
                })
            );
            if (all.Count > StatedLimits.Periods)
            {
                throw new FormatException($"it repeats into more than {StatedLimits.Periods} intervals");
            }
        }

        return all;
    }

    /// <param name="StartsNow">The start is the year 1, or 0 on some servers, which stands for "now", or for "straight after the interval before".</param>
    private readonly record struct Period(bool IsPresent, DateTimeOffset? Start, bool StartsNow, IsoDuration? Duration)
    {
        public static Period Read(JsonElement owner)
        {
            var period = owner.Field("intervalPeriod");
            var start = period.Field("start");
            var startsNow = start.Text()?.Split('T')[0] is "0001-01-01" or "0000-00-00";
            return new(
                period.IsPresent(),
                startsNow || !start.IsPresent()
                    ? null
                    : start.Time() ?? throw new FormatException("a start is not a date and time"),
                startsNow,
                period.Field("duration").IsPresent() ? IsoDuration.Parse(period.Field("duration").Text() ?? "") : null
            );
        }
    }
}
