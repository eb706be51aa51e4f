using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>A stretch of time in which a feeder's tightest limits and its base load stay the same.</summary>
public readonly record struct HeadroomPeriod(
    DateTimeOffset Start,
    DateTimeOffset End,
    Power BaseLoad,
    Power? MinLimit,
    Power? MaxLimit
)
{
    /// <summary>The headroom: the most that the cars below may draw together, or null where nothing limits them.</summary>
    public Power? Most => MaxLimit is { } max ? Power.Max(Power.Zero, max - BaseLoad) : null;

    /// <summary>The least that they should draw. Where the limits cross, the upper one wins.</summary>
    public Power Least =>
        MinLimit is { } min ? Power.Max(Power.Zero, Power.Min(min, MaxLimit ?? min) - BaseLoad) : Power.Zero;
}

public static class Headroom
{
    /// <summary>Periods that cover [start, end) without a gap.</summary>
    public static List<HeadroomPeriod> Of(Feeder feeder, DateTimeOffset start, DateTimeOffset end) =>
        [.. Sweep(feeder, start, end)];

    /// <summary>The same one at a time, for those who read them once. Lists for every feeder of a large tree are a lot of garbage.</summary>
    public static IEnumerable<HeadroomPeriod> Sweep(Feeder feeder, DateTimeOffset start, DateTimeOffset end)
    {
        var limits = feeder
            .Limits.Where(limit => limit.End > start && limit.Start < end)
            .OrderBy(limit => limit.Start)
            .ToList();
        var loads = feeder.BaseLoad.Periods;
        List<LimitPeriod> active = [];
        var (nextLimit, nextLoad) = (0, loads.Length - feeder.BaseLoad.After(start).Length);
        for (var from = start; from < end; )
        {
            while (nextLimit < limits.Count && limits[nextLimit].Start <= from)
            {
                active.Add(limits[nextLimit++]);
            }

            while (nextLoad < loads.Length && loads[nextLoad].End <= from)
            {
                nextLoad++;
            }

            var period = new HeadroomPeriod(
                from,
                nextLimit < limits.Count ? limits[nextLimit].Start : end,
                Power.Zero,
                feeder.MinRating,
                feeder.MaxRating
            );
            if (nextLoad < loads.Length)
            {
                var load = loads[nextLoad];
                period =
                    load.Start <= from
                        ? EndBy(period, load.End) with
                        {
                            BaseLoad = load.Power,
                        }
                        : EndBy(period, load.Start);
            }

            period = Tighten(period, active);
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

            period = EndBy(period, limit.End) with
            {
                MaxLimit = limit.Max is { } max ? Power.Min(max, period.MaxLimit ?? max) : period.MaxLimit,
                MinLimit = limit.Min is { } min ? Power.Max(min, period.MinLimit ?? min) : period.MinLimit,
            };
        }

        return period;
    }

    private static HeadroomPeriod EndBy(HeadroomPeriod period, DateTimeOffset end) =>
        end < period.End ? period with { End = end } : period;
}
