using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Studies.Reports;

/// <summary>
/// What a plan comes to. It is worked out from the schedules alone, so it takes no planner's word for anything.
/// </summary>
public sealed class Outcome
{
    private Outcome(PlanInput input, Plan plan)
    {
        Feeders = FeederLoad.Of(input, plan);
        var fleet = new LoadSum();
        foreach (var load in Feeders)
        {
            fleet.Add(load.Feeder.ParentId is null ? load.Cars : Schedule.Empty);
            BelowLowerLimit += load.BelowLowerLimit;
            WorstOverload = Power.Max(WorstOverload, load.WorstOverload);
        }

        Fleet = fleet.Total();
        Cost = CostOf(Fleet, input.Prices);
        var missing = new Energy[input.Sessions.Count];
        for (var index = 0; index < missing.Length; index++)
        {
            if (input.Sessions[index] is { IsExpected: false } session)
            {
                missing[index] = Energy.Max(Energy.Zero, session.MinEnergy - plan.Schedules[index].Energy);
                Sessions = Sessions + 1;
                Need = Need + session.MinEnergy;
                Shortfall = Shortfall + missing[index];
            }
        }

        Missing = missing;
    }

    public IReadOnlyList<FeederLoad> Feeders { get; }

    /// <summary>The power of all the cars together.</summary>
    public Schedule Fleet { get; }

    public int Sessions { get; }

    public Energy Energy => Fleet.Energy;

    /// <summary>The sum of the minimum energies.</summary>
    public Energy Need { get; }

    public double Cost { get; }

    public double CostPerMwh => Energy > Energy.Zero ? 1000 * Cost / Energy.KilowattHours : 0;

    /// <summary>For each session of the input, the minimum energy that it does not get.</summary>
    public IReadOnlyList<Energy> Missing { get; }

    public Energy Shortfall { get; }

    public Energy BelowLowerLimit { get; }

    public Power Peak => Fleet.Periods.Select(period => period.Power).DefaultIfEmpty().Max();

    /// <summary>The most by which the cars exceed any feeder's headroom at any instant.</summary>
    public Power WorstOverload { get; }

    public static Outcome Of(PlanInput input, Plan plan) => new(input, plan);

    private static double CostOf(Schedule fleet, IReadOnlyList<PricePeriod> prices)
    {
        var cost = 0.0;
        var first = 0;
        foreach (var draw in fleet.Periods)
        {
            while (first < prices.Count && prices[first].End <= draw.Start)
            {
                first++;
            }

            for (var index = first; index < prices.Count && prices[index].Start < draw.End; index++)
            {
                var overlap = Times.Min(draw.End, prices[index].End) - Times.Max(draw.Start, prices[index].Start);
                cost += draw.Power.Kilowatts * overlap.TotalHours * prices[index].PerMwh / 1000;
            }
        }

        return cost;
    }
}
