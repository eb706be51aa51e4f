using System.Runtime.InteropServices;
using Aggregator.Domain;

namespace Aggregator.Planning;

/// <summary>Chooses where slots begin.</summary>
/// <remarks>
/// Every time at which something changes is an edge while that is affordable, and the plan is then exact in continuous
/// time. Beyond that, such times give way to the five minutes or the quarter hours around them. What is affordable
/// follows from the size of the problem, never from the clock. The choice takes a few passes over the sessions and
/// limits, and a sort of the edges.
/// </remarks>
internal sealed class SlotEdges
{
    // Slots times the work in one slot: about what 100,000 cars cost in a day of quarter hours.
    private const double Budget = 12e6;
    private const int MostSlots = 40_000;
    private const int MostLiveExtras = 256;
    private const int MostFillers = 4_100;

    private static readonly TimeSpan[] Steps = [Times.Second, TimeSpan.FromMinutes(5), Times.QuarterHour];
    private static readonly TimeSpan[] LiveSteps = [Times.Second, Times.QuarterHour];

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
        var edges = Required(marketStep);
        var affordable = Math.Min(Affordable(), _input.IsLive ? edges.Count + MostLiveExtras : int.MaxValue);

        // Limits go first: one that changes within a slot costs every car below it capacity.
        edges = WithFinest(edges, ChangesOfLimits(), affordable);
        edges = WithFinest(edges, ChangesOfCars(), affordable);

        // Schedules that are out keep their edges beyond the budget, so that a change of step alone changes none of
        // them.
        var sent = Sent();
        if (sent.Count(edge => !edges.Contains(edge)) <= 2 * affordable)
        {
            edges.UnionWith(sent);
        }

        return Grid(edges);
    }

    private HashSet<long> WithFinest(HashSet<long> edges, HashSet<long> changes, int affordable)
    {
        var finer = edges;
        foreach (var step in _input.IsLive ? LiveSteps : Steps)
        {
            finer = [.. edges];
            foreach (var change in changes)
            {
                var before = change - (change % step.Ticks);
                Add(finer, before);
                Add(finer, before == change ? change : before + step.Ticks);
            }

            if (finer.Count <= affordable)
            {
                break;
            }
        }

        return finer;
    }

    private int Affordable()
    {
        var meanCarsPresent =
            _input.Sessions.Sum(session => (double)(session.Departure - session.Arrival).Ticks) / (_end - _start);
        var workPerSlot = meanCarsPresent + (_input.Sessions.Count / 16.0) + (8.0 * _input.Feeders.Count) + 1;
        return (int)Math.Min(MostSlots, Budget / workPerSlot);
    }

    private HashSet<long> Required(TimeSpan? marketStep)
    {
        // Without these, a day with one price would be one slot, and a car would trickle through all of it.
        var filler = new[] { Times.QuarterHour, TimeSpan.FromHours(1), TimeSpan.FromDays(1) }.FirstOrDefault(
            step => (_end - _start) / step.Ticks <= MostFillers,
            TimeSpan.FromDays(1_000)
        );
        HashSet<long> edges = [.. Multiples(_start - (_start % filler.Ticks), filler)];
        if (marketStep is { } step)
        {
            edges.UnionWith(Multiples(_start, step));
        }

        var times = _input
            .Prices.Select(price => price.Start)
            .Concat(Positions.Quarters(_input).SelectMany(period => new[] { period.Start, period.End }));
        foreach (var time in times)
        {
            Add(edges, time.Floor(Times.Second).UtcTicks);
        }

        return edges;
    }

    private HashSet<long> ChangesOfLimits()
    {
        HashSet<long> changes = [];
        foreach (var feeder in _input.Feeders)
        {
            foreach (var limit in feeder.Limits)
            {
                Add(changes, limit.Start.UtcTicks);
                Add(changes, limit.End.UtcTicks);
            }

            ForEdgesOf(feeder.BaseLoad, edge => changes.Add(edge));
        }

        return changes;
    }

    private HashSet<long> ChangesOfCars()
    {
        HashSet<long> changes = [];
        foreach (var session in _input.Sessions)
        {
            Add(changes, session.Arrival.UtcTicks);
            Add(changes, session.Departure.UtcTicks);
        }

        foreach (var load in _input.FixedLoads)
        {
            ForEdgesOf(load.Power, edge => changes.Add(edge));
        }

        return changes;
    }

    /// <summary>
    /// The times at which the capacity passes from one sent schedule to another. An edge of a single schedule is left
    /// out, or every short burst would cut a slot for good. <see cref="Shaping.Hysteresis"/> lets such a schedule stay.
    /// </summary>
    private List<long> Sent()
    {
        Dictionary<long, bool> isShared = [];
        Action<long> note = edge =>
        {
            ref var shared = ref CollectionsMarshal.GetValueRefOrAddDefault(isShared, edge, out var wasSeen);
            shared = wasSeen;
        };
        foreach (var session in _input.Sessions)
        {
            ForEdgesOf(
                session.Previous ?? Schedule.Empty,
                note,
                except: session.Departure.Floor(Times.Second).UtcTicks
            );
        }

        return
        [
            .. isShared.Where(edge => edge.Value && edge.Key % TimeSpan.TicksPerSecond == 0).Select(edge => edge.Key),
        ];
    }

    private void ForEdgesOf(Schedule schedule, Action<long> take, long except = 0)
    {
        var last = 0L;
        foreach (var period in schedule.After(new(_start, TimeSpan.Zero)))
        {
            foreach (var edge in (ReadOnlySpan<long>)[period.Start.UtcTicks, period.End.UtcTicks])
            {
                if (edge >= _end)
                {
                    return;
                }

                if (edge > _start && edge != last && edge != except)
                {
                    take(edge);
                    last = edge;
                }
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
