using System.Runtime.CompilerServices;
using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>A stretch of time in which a feeder's limits, its base load and the power of the cars below it stay the same.</summary>
public readonly record struct LoadPeriod(HeadroomPeriod Room, Power Cars);

/// <summary>What the cars below one feeder draw, set against its limits at every instant.</summary>
public sealed class FeederLoad
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FeederLoad(Feeder feeder, Schedule cars, DateTimeOffset start, DateTimeOffset end)
    {
        (Feeder, Cars, Periods) = (feeder, cars, Merge(Headroom.Of(feeder, start, end), cars));
        foreach (var (room, power) in Periods)
        {
            var length = room.End - room.Start;
            BelowLowerLimit += Power.Max(Power.Zero, room.Least - power) * length;
            if (room is { Most: { } most, MaxLimit: { } limit })
            {
                WorstOverload = Power.Max(WorstOverload, power - most);
                WorstBaseOverload = Power.Max(WorstBaseOverload, room.BaseLoad - limit);
                TimeAtLimit +=
                    power > Power.Zero && power.Milliwatts >= 0.99 * most.Milliwatts ? length : TimeSpan.Zero;
                PeakUse = Math.Max(PeakUse, most > Power.Zero ? power.Kilowatts / most.Kilowatts : 0);
            }
        }
    }

    public Feeder Feeder { get; }

    public Schedule Cars { get; }

    /// <summary>They cover the horizon without a gap.</summary>
    public List<LoadPeriod> Periods { get; }

    public Energy BelowLowerLimit { get; }

    /// <summary>The most by which the cars exceed the headroom.</summary>
    public Power WorstOverload { get; }

    /// <summary>The most by which the base load alone exceeds the upper limit.</summary>
    public Power WorstBaseOverload { get; }

    /// <summary>How long the cars take all but a hundredth of the headroom.</summary>
    public TimeSpan TimeAtLimit { get; }

    /// <summary>The largest share of the headroom that the cars take.</summary>
    public double PeakUse { get; }

    /// <summary>One for each feeder of the input, in its order.</summary>
    public static FeederLoad[] Of(PlanInput input, Plan plan)
    {
        var feeders = input.Feeders;
        var indexOf = Enumerable.Range(0, feeders.Count).ToDictionary(index => feeders[index].Id);
        var sums = feeders.Select(_ => new LoadSum()).ToArray();
        for (var index = 0; index < input.Sessions.Count; index++)
        {
            if (!input.Sessions[index].IsExpected)
            {
                sums[indexOf[input.Sessions[index].FeederId]].Add(plan.Schedules[index]);
            }
        }

        var (loads, start, end) = (new FeederLoad[feeders.Count], input.Start, input.End);
        foreach (var level in Levels(feeders).AsEnumerable().Reverse())
        {
            Parallel.ForEach(level, feeder =>
                loads[indexOf[feeder.Id]] = new(feeder, sums[indexOf[feeder.Id]].Total(), start, end)
            );
            foreach (var feeder in level)
            {
                if (feeder.ParentId is { } parent)
                {
                    sums[indexOf[parent]].Add(loads[indexOf[feeder.Id]].Cars);
                }
            }
        }

        return loads;
    }

    /// <summary>The roots, their children, and so on.</summary>
    private static List<List<Feeder>> Levels(IReadOnlyList<Feeder> feeders)
    {
        var children = feeders.ToLookup(feeder => feeder.ParentId);
        List<List<Feeder>> levels = [];
        for (
            var level = children[null].ToList();
            level.Count > 0;
            level = [.. level.SelectMany(feeder => children[feeder.Id])]
        )
        {
            levels.Add(level);
        }

        return levels;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<LoadPeriod> Merge(List<HeadroomPeriod> rooms, Schedule cars)
    {
        List<LoadPeriod> periods = new(rooms.Count);
        var (draws, next) = (cars.Periods, 0);
        foreach (var room in rooms)
        {
            for (var from = room.Start; from < room.End; from = periods[^1].Room.End)
            {
                while (next < draws.Length && draws[next].End <= from)
                {
                    next++;
                }

                var (until, power) =
                    next == draws.Length ? (room.End, Power.Zero)
                    : draws[next].Start <= from ? (draws[next].End, draws[next].Power)
                    : (draws[next].Start, Power.Zero);
                periods.Add(new(room with { Start = from, End = until < room.End ? until : room.End }, power));
            }
        }

        return periods;
    }
}
