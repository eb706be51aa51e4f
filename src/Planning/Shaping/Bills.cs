using Aggregator.Domain;

namespace Aggregator.Planning.Shaping;

/// <summary>What a car's schedule costs, its starts included, in thousandths of the currency: kWh times the price per MWh.</summary>
public sealed class Bills(Fleet fleet)
{
    public double PerStart { get; } = 1_000 * fleet.Input.StartCost;

    public double Of(int car, Schedule schedule)
    {
        var grid = fleet.Grid;
        var cost = 0.0;
        DateTimeOffset? chargesUntil = fleet.SessionOf(car).IsCharging ? grid.Start(0) : null;
        foreach (var period in schedule.After(grid.Start(0)))
        {
            cost += period.Start <= chargesUntil ? 0 : PerStart;
            chargesUntil = period.End;
            for (var (slot, end) = (grid.SlotAt(period.Start), grid.SlotFrom(period.End)); slot < end; slot++)
            {
                cost +=
                    fleet.Prices[slot]
                    * period.Power.Kilowatts
                    * grid.Overlap(period.Start, period.End, slot).TotalHours;
            }
        }

        return cost;
    }
}
