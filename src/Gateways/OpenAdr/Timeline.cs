namespace Aggregator.Gateways.OpenAdr;

/// <summary>A span, with the event that it belongs to.</summary>
internal sealed record EventSpan(GridEvent Event, SignalSpan Span);

/// <summary>A time in which the same spans of the same events hold.</summary>
internal sealed record TimelineSegment(DateTimeOffset Start, DateTimeOffset End, IReadOnlyList<EventSpan> Active)
{
    /// <summary>The spans of one signal that share the highest priority.</summary>
    public List<EventSpan> Winners(Signal signal)
    {
        var rivals = Active.Where(active => active.Span.Signal == signal).ToList();
        var highest = rivals.Min(rival => rival.Event.Priority);
        return rivals.FindAll(rival => rival.Event.Priority == highest);
    }

    /// <summary>The tightest of the winners, or null without any.</summary>
    /// <param name="unusable">Stands in for a value that cannot be used.</param>
    public double? Least(Signal signal, double unusable) =>
        Winners(signal).Min(winner => (double?)(winner.Span.Value ?? unusable));
}

internal static class Timeline
{
    /// <summary>Cuts a time into segmentes without a gap, at each start and end of a span.</summary>
    public static IEnumerable<TimelineSegment> Of(IEnumerable<GridEvent> events, DateTimeOffset from, DateTimeOffset to)
    {
        var waiting = new Queue<EventSpan>(
            events
                .SelectMany(gridEvent =>
                    gridEvent.Spans.Where(span => span.End > from).Select(span => new EventSpan(gridEvent, span))
                )
                .OrderBy(entry => entry.Span.Start)
        );
        List<EventSpan> active = [];
        while (from < to)
        {
            while (waiting.TryPeek(out var next) && next.Span.Start <= from)
            {
                active.Add(waiting.Dequeue());
            }

            active.RemoveAll(entry => entry.Span.End <= from);
            var end = active
                .Select(entry => entry.Span.End)
                .Append(to)
                .Append(waiting.TryPeek(out var later) ? later.Span.Start : to)
                .Min();
            yield return new(from, end, [.. active]);
            from = end;
        }
    }
}
