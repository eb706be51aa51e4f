using System.Text.Json;
using Aggregator.Domain;
using NodaTime;

namespace Aggregator.Gateways.OpenAdr;

internal readonly record struct EventInterval(DateTimeOffset Start, DateTimeOffset End, JsonElement Payloads)
{
    /// <summary>
    /// Where the whole event ends. An interval's values are spread over its full length, and only then cut here.
    /// </summary>
    public DateTimeOffset CutAt { get; init; } = DateTimeOffset.MaxValue;
}

/// <summary>Works out when each of an event's intervals holds.</summary>
/// <param name="FirstSeen">What "now" means in this event. It is fixed, or every poll would move the event on.</param>
/// <param name="From">The start of the time over which an event that repeats is written out.</param>
internal sealed record EventIntervals(bool Is31, DateTimeOffset FirstSeen, DateTimeOffset From, DateTimeOffset To)
{
    /// <exception cref="FormatException">Says what is wrong with the event's times.</exception>
    public List<EventInterval> Of(JsonElement gridEvent)
    {
        var intervals = Listed(gridEvent);
        var text = gridEvent.Field("duration").Text();
        var duration = text is null ? Period.Zero : EventDurations.Parse(text);
        return duration == Period.Zero || intervals.Count == 0 ? intervals : Fill(intervals, duration);
    }

    private List<EventInterval> Listed(JsonElement gridEvent)
    {
        var shared = IntervalPeriod.Read(gridEvent);
        var listed = gridEvent
            .Field("intervals")
            .Items()
            .Select(item => (Own: IntervalPeriod.Read(item), Payloads: item.Field("payloads")))
            .ToList();
        var next = shared.Start ?? FirstSeen;
        List<EventInterval> intervals = [];
        foreach (var (index, (own, payloads)) in listed.Index())
        {
            if (!own.IsPresent && !shared.IsPresent)
            {
                throw new FormatException("neither the event nor an interval has an intervalPeriod");
            }

            // No length is a cancellation together with "now", and an instant in 3.1. In 3.0.1 it is the default, and a
            // limit then lasts.
            var start = own.Start ?? next;
            var duration = own.Duration ?? shared.Duration;
            var isCancelled = own.StartsNow || (own.Start is null && shared.StartsNow);
            var following = index + 1 < listed.Count ? listed[index + 1].Own.Start : null;
            if (duration is null || (duration == Period.Zero && !isCancelled && !Is31))
            {
                next = following > start ? following.Value : DateTimeOffset.MaxValue;
            }
            else
            {
                next = duration.After(start);
            }

            if (next > start)
            {
                intervals.Add(new(start, next, payloads));
            }
        }

        return intervals;
    }

    // The event's own duration cuts the list short or repeats it.
    private List<EventInterval> Fill(List<EventInterval> once, Period duration)
    {
        var start = once.Min(interval => interval.Start);
        var cycle = once.Max(interval => interval.End) - start;
        var end = duration.After(start);
        List<EventInterval> all = [];
        var first = From > start ? (From - start).Ticks / cycle.Ticks : 0;
        for (var round = first; round == 0 || round * cycle.Ticks < (Times.Min(end, To) - start).Ticks; round++)
        {
            var shift = TimeSpan.FromTicks(cycle.Ticks * round);
            all.AddRange(
                once.Select(interval => new EventInterval(
                    interval.Start + shift,
                    interval.End + shift,
                    interval.Payloads
                )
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

    /// <param name="StartsNow">
    /// The start is the year 1, or 0 on some servers, which stands for "now", or for "straight after the interval
    /// before".
    /// </param>
    private readonly record struct IntervalPeriod(
        bool IsPresent,
        DateTimeOffset? Start,
        bool StartsNow,
        Period? Duration
    )
    {
        public static IntervalPeriod Read(JsonElement owner)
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
                period.Field("duration").IsPresent()
                    ? EventDurations.Parse(period.Field("duration").Text() ?? "")
                    : null
            );
        }
    }
}
