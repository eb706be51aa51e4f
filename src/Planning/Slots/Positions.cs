using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning;

/// <summary>Lays the position, which is the energy bought on the market, onto slots.</summary>
public static class Positions
{
    /// <summary>
    /// The position within the horizon. Imbalance is settled by the quarter hour, so longer periods are cut into those.
    /// </summary>
    public static IEnumerable<PowerPeriod> Quarters(PlanInput input)
    {
        foreach (var period in input.Position)
        {
            var end = Times.Min(period.End, input.End);
            if (end <= input.Start)
            {
                continue;
            }

            var quartersPast = Math.Max(0, (input.Start - period.Start).Ticks / Times.QuarterHour.Ticks);
            var firstStart = period.Start.AddTicks(quartersPast * Times.QuarterHour.Ticks);
            for (var start = firstStart; start < end; start += Times.QuarterHour)
            {
                yield return new(
                    Times.Max(start, input.Start),
                    Times.Min(start + Times.QuarterHour, end),
                    period.Power
                );
            }
        }
    }

    /// <summary>
    /// What is left of the position for the engine's cars, given the energy that others draw in each slot.
    /// </summary>
    public static List<Target> Targets(PlanInput input, SlotGrid grid, Energy[] others)
    {
        List<Target> targets = [];
        foreach (var period in Quarters(input))
        {
            var first = grid.SlotAt(period.Start);
            var end = grid.SlotAt(period.End);
            if (first < end)
            {
                var remaining = others[first..end].Aggregate(period.Energy, (left, taken) => left - taken);
                targets.Add(new(first, end, remaining));
            }
        }

        return targets;
    }
}
