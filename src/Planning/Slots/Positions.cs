using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning;

public static class Positions
{
    /// <summary>The position within the horizon. Imbalance is settled by the quarter hour, so longer periods are cut into those.</summary>
    public static IEnumerable<PowerPeriod> Quarters(PlanInput input)
    {
        foreach (var period in input.Position)
        {
            var past = Math.Max(0, (input.Start - period.Start).Ticks / Times.QuarterHour.Ticks);
            var end = Times.Min(period.End, input.End);
            for (
                var start = period.Start.AddTicks(past * Times.QuarterHour.Ticks);
                start < end;
                start += Times.QuarterHour
            )
            {
                if (end > input.Start)
                {
                    yield return new(
                        Times.Max(start, input.Start),
                        Times.Min(start + Times.QuarterHour, end),
                        period.Power
                    );
                }
            }
        }
    }

    /// <summary>What is left of the position for the engine's cars, given the energy that others draw in each slot.</summary>
    public static List<Target> Targets(PlanInput input, SlotGrid grid, Energy[] others)
    {
        List<Target> targets = [];
        foreach (var period in Quarters(input))
        {
            var (first, end) = (grid.SlotAt(period.Start), grid.SlotAt(period.End));
            if (first < end)
            {
                targets.Add(
                    new(first, end, others[first..end].Aggregate(period.Energy, (left, taken) => left - taken))
                );
            }
        }

        return targets;
    }

    public static HashSet<int> SlotsOf(IEnumerable<Target> targets) =>
        [.. targets.SelectMany(target => Enumerable.Range(target.FirstSlot, target.EndSlot - target.FirstSlot))];

    /// <summary>Cars only draw power, so the nearest that they come to less than nothing is nothing.</summary>
    public static List<Target>? ForEngine(List<Target> targets) =>
        targets.Count == 0
            ? null
            : targets.ConvertAll(target => target with { Energy = Energy.Max(Energy.Zero, target.Energy) });

    public static Energy Deviation(IReadOnlyList<Target> targets, IReadOnlyList<Energy> profile)
    {
        var deviation = 0L;
        foreach (var target in targets)
        {
            var gap = target.Energy.Millijoules;
            for (var slot = target.FirstSlot; slot < target.EndSlot; slot++)
            {
                gap -= profile[slot].Millijoules;
            }

            deviation += Math.Abs(gap);
        }

        return new(deviation);
    }
}
