using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>A period in which a feeder's base load and its tightest bounds stay the same.</summary>
/// <param name="Limit">The rating and all limits that hold then, together.</param>
public readonly record struct HeadroomPeriod(
    DateTimeOffset Start,
    DateTimeOffset End,
    Power BaseLoad,
    LimitBounds Limit
)
{
    /// <summary>The headroom: the most that the cars below may draw together. Null where nothing limits them.</summary>
    public Power? Most => Limit.Max is { } max ? Power.Max(Power.Zero, max - BaseLoad) : null;

    /// <summary>The least that they should draw. Where the limits cross, the upper one wins.</summary>
    public Power Least =>
        Limit.Min is { } min ? Power.Max(Power.Zero, Power.Min(min, Limit.Max ?? min) - BaseLoad) : Power.Zero;
}

/// <summary>
/// Works out what a feeder leaves for the cars over time, from its rating, its overlapping limits and its base load.
/// It sweeps through time and ends a period wherever one of these starts or ends. The cost is one sort of the limits,
/// and for each period one look at those that are active.
/// </summary>
public static class Headroom
{
    /// <summary>Periods that cover [start, end) without a gap.</summary>
    public static List<HeadroomPeriod> Of(Feeder feeder, DateTimeOffset start, DateTimeOffset end) =>
        [.. Sweep(feeder, start, end)];

    /// <summary>The same one at a time, which spares a large tree a list for every feeder.</summary>
    public static IEnumerable<HeadroomPeriod> Sweep(Feeder feeder, DateTimeOffset start, DateTimeOffset end)
    {
        var limits = feeder
            .Limits.Where(limit => limit.End > start && limit.Start < end)
            .OrderBy(limit => limit.Start)
            .ToList();
        List<LimitPeriod> active = [];
        var nextLimit = 0;
        var nextLoad = feeder.BaseLoad.Periods.Length - feeder.BaseLoad.After(start).Length;
        var from = start;
        while (from < end)
        {
            for (; nextLimit < limits.Count && limits[nextLimit].Start <= from; nextLimit++)
            {
                active.Add(limits[nextLimit]);
            }

            var load = feeder.BaseLoad.StepAt(from, ref nextLoad);
            var until = Times.Min(nextLimit < limits.Count ? limits[nextLimit].Start : end, load.End);
            var period = Tighten(new(from, until, load.Power, feeder.Rating), active);
            from = period.End;
            yield return period;
        }
    }

    /// <summary>The mean headroom in [start, end). It is infinite if nothing limits the cars at some time.</summary>
    public static double MeanKilowatts(Feeder feeder, DateTimeOffset start, DateTimeOffset end) =>
        Sweep(feeder, start, end)
            .Sum(period =>
                (period.Most?.Kilowatts ?? double.PositiveInfinity) * ((period.End - period.Start) / (end - start))
            );

    /// <summary>Applies the active limits to a period, which ends with the first of them. Drops those past.</summary>
    private static HeadroomPeriod Tighten(HeadroomPeriod period, List<LimitPeriod> active)
    {
        for (var index = active.Count - 1; index >= 0; index--)
        {
            var limit = active[index];
            if (limit.End <= period.Start)
            {
                active.RemoveAt(index);
                continue;
            }

            period = period with
            {
                End = Times.Min(period.End, limit.End),
                Limit = period.Limit.Intersect(limit.Bounds),
            };
        }

        return period;
    }
}
