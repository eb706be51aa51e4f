namespace Aggregator.Planning;

/// <summary>
/// Chooses where slots begin. Every time at which something changes is an edge while that is affordable, and the plan is
/// then exact in continuous time. Beyond that, such times give way to the whole minutes around them, then to the five
/// minutes, then to the quarter hours.
/// </summary>
internal sealed class SlotEdges
{
    // Slots times the work in one slot: about what 100,000 cars cost in a day of quarter hours.
    private const double Budget = 12e6;
    private const int MostSlots = 40_000;
    private const int MostFillers = 4_100;

    private static readonly TimeSpan[] Steps = [Times.Second, TimeSpan.FromMinutes(1), TimeSpan.FromMinutes(5), Times.QuarterHour];

    private readonly PlanInput _input;
    private readonly long _start;
    private readonly long _end;

    private SlotEdges(PlanInput input)
    {
        _input = input;
        _start = input.Start.Floor(Times.Second).UtcTicks;
        _end = Math.Max(input.End.Floor(Times.Second).UtcTicks, _start + TimeSpan.TicksPerSecond);
    }

    /// <summary>Slots of one length, the last perhaps shorter.</summary>
    public static SlotGrid Every(PlanInput input, TimeSpan step)
    {
        var edges = new SlotEdges(input);
        return edges.Grid([.. edges.Multiples(edges._start, step)]);
    }

    /// <summary>The planner's own slots, with an edge after every step too if one is given.</summary>
    public static SlotGrid Choose(PlanInput input, TimeSpan? step) => new SlotEdges(input).Choose(step);

    private SlotGrid Choose(TimeSpan? marketStep)
    {
        var affordable = Affordable();
        var (required, changes, sent) = (Required(marketStep), Changes(), Sent());
        var edges = required;
        foreach (var step in Steps)
        {
            edges = [.. required];
            foreach (var change in changes)
            {
                var before = change - (change % step.Ticks);
                Add(edges, before);
                Add(edges, before == change ? change : before + step.Ticks);
            }

            if (edges.Count <= affordable)
            {
                break;
            }
        }

        // Schedules that are out keep their edges beyond the budget, so that a change of step alone changes none of them.
        if (sent.Count(edge => !edges.Contains(edge)) <= 2 * affordable)
        {
            edges.UnionWith(sent);
        }

        return Grid(edges);
    }

    private int Affordable()
    {
        var present = _input.Sessions.Sum(session => (double)(session.Departure - session.Arrival).Ticks) / (_end - _start);
        return (int)Math.Min(MostSlots, Budget / (present + (_input.Sessions.Count / 16.0) + (8.0 * _input.Feeders.Count) + 1));
    }

    private HashSet<long> Required(TimeSpan? marketStep)
    {
        // Without these, a day with one price would be one slot, and a car would trickle through all of it.
        var filler = new[] { Times.QuarterHour, TimeSpan.FromHours(1), TimeSpan.FromDays(1) }
            .FirstOrDefault(step => (_end - _start) / step.Ticks <= MostFillers, TimeSpan.FromDays(1_000));
        HashSet<long> edges = [.. Multiples(_start - (_start % filler.Ticks), filler)];
        if (marketStep is { } step)
        {
            edges.UnionWith(Multiples(_start, step));
        }

        var times = _input.Prices.Select(price => price.Start)
            .Concat(Positions.Quarters(_input).SelectMany(period => new[] { period.Start, period.End }));
        foreach (var time in times)
        {
            Add(edges, time.Floor(Times.Second).UtcTicks);
        }

        return edges;
    }

    private HashSet<long> Changes()
    {
        HashSet<long> changes = [];
        foreach (var session in _input.Sessions)
        {
            Add(changes, session.Arrival.UtcTicks);
            Add(changes, session.Departure.UtcTicks);
        }

        foreach (var limit in _input.Feeders.SelectMany(feeder => feeder.Limits))
        {
            Add(changes, limit.Start.UtcTicks);
            Add(changes, limit.End.UtcTicks);
        }

        foreach (var schedule in _input.Feeders.Select(feeder => feeder.BaseLoad).Concat(_input.FixedLoads.Select(load => load.Power)))
        {
            AddAll(changes, schedule, but: 0);
        }

        return changes;
    }

    private HashSet<long> Sent()
    {
        HashSet<long> sent = [];
        foreach (var session in _input.Sessions)
        {
            // A departure that is no edge is served by StayEnds.
            AddAll(sent, session.Previous ?? Schedule.Empty, but: session.Departure.Floor(Times.Second).UtcTicks);
        }

        sent.RemoveWhere(edge => edge % TimeSpan.TicksPerSecond != 0);
        return sent;
    }

    private void AddAll(HashSet<long> edges, Schedule schedule, long but)
    {
        var last = 0L;
        foreach (var period in schedule.After(_input.Start))
        {
            if (last >= _end)
            {
                break;
            }

            if (period.Start.UtcTicks != last)
            {
                Add(edges, period.Start.UtcTicks);
            }

            if ((last = period.End.UtcTicks) != but)
            {
                Add(edges, last);
            }
        }
    }

    private void Add(HashSet<long> edges, long ticks)
    {
        if (ticks > _start && ticks < _end)
        {
            edges.Add(ticks);
        }
    }

    private IEnumerable<long> Multiples(long origin, TimeSpan step)
    {
        for (var edge = origin + step.Ticks; edge < _end; edge += step.Ticks)
        {
            yield return edge;
        }
    }

    private SlotGrid Grid(HashSet<long> inner)
    {
        long[] edges = [_start, .. inner, _end];
        Array.Sort(edges);
        return new(edges);
    }
}
