using System.Runtime.CompilerServices;
using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>A period of a feeder's headroom in which the power of the cars below it stays the same too.</summary>
public readonly record struct LoadPeriod(HeadroomPeriod Headroom, Power Cars);

/// <summary>What the cars below one feeder draw, set against its limits at every instant.</summary>
public sealed class FeederLoad
{
    /// <summary>From this share of the headroom on, the cars count as being at the limit.</summary>
    private const double AtLimitShare = 0.99;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FeederLoad(Feeder feeder, Schedule cars, DateTimeOffset start, DateTimeOffset end)
    {
        Feeder = feeder;
        Cars = cars;
        Periods = Merge(Headroom.Of(feeder, start, end), cars);
        foreach (var (headroom, power) in Periods)
        {
            var length = headroom.End - headroom.Start;
            BelowLowerLimit += Power.Max(Power.Zero, headroom.Least - power) * length;
            if (headroom is not { Most: { } most, Limit.Max: { } limit })
            {
                continue;
            }

            WorstOverload = Power.Max(WorstOverload, power - most);
            WorstBaseOverload = Power.Max(WorstBaseOverload, headroom.BaseLoad - limit);
            PeakUse = Math.Max(PeakUse, most > Power.Zero ? power.Kilowatts / most.Kilowatts : 0);
            if (power > Power.Zero && power.Milliwatts >= AtLimitShare * most.Milliwatts)
            {
                TimeAtLimit += length;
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

    /// <summary>One for each feeder of the input, in its order. Loads are summed from the leaves up.</summary>
    public static FeederLoad[] Of(PlanInput input, Plan plan)
    {
        var tree = new FeederTree(input.Feeders);
        var sums = Array.ConvertAll(tree.Feeders, _ => new LoadSum());
        foreach (var (index, session) in input.Sessions.Index())
        {
            if (!session.IsExpected)
            {
                sums[tree.IndexOf(session.FeederId)].Add(plan.Schedules[index]);
            }
        }

        var loads = new FeederLoad[tree.Count];
        foreach (var level in Enumerable.Reverse(tree.Levels()))
        {
            Parallel.ForEach(level, feeder =>
                loads[feeder] = new(tree.Feeders[feeder], sums[feeder].Total(), input.Start, input.End)
            );
            foreach (var feeder in level.Where(feeder => tree.Parents[feeder] != FeederTree.None))
            {
                sums[tree.Parents[feeder]].Add(loads[feeder].Cars);
            }
        }

        return [.. input.Feeders.Select(feeder => loads[tree.IndexOf(feeder.Id)])];
    }

    /// <summary>Cuts the periods of headroom wherever the cars' power changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<LoadPeriod> Merge(List<HeadroomPeriod> headrooms, Schedule cars)
    {
        List<LoadPeriod> periods = new(headrooms.Count);
        var next = 0;
        foreach (var headroom in headrooms)
        {
            var from = headroom.Start;
            while (from < headroom.End)
            {
                var draw = cars.StepAt(from, ref next);
                var until = Times.Min(headroom.End, draw.End);
                periods.Add(new(headroom with { Start = from, End = until }, draw.Power));
                from = until;
            }
        }

        return periods;
    }
}
