using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning;
using Aggregator.Planning.Shaping;
using Aggregator.Studies.Reports;

namespace Aggregator.Studies.Replay;

/// <summary>Other ways to charge the same cars, which show what a replay's result is worth.</summary>
public static class Baselines
{
    public const string EqualSharesName = "Equal shares at once";

    public static List<Baseline> Of(PlanInput scenario) =>
        [
            .. Uncoordinated(scenario),
            new("Perfect foresight", Outcome.Of(scenario, Foresight.Plan(scenario))),
            new(EqualSharesName, Outcome.Of(scenario, EqualShares.Plan(scenario))),
            new("Unmanaged", Outcome.Of(scenario, Unmanaged(scenario))) { ObeysLimits = false },
        ];

    /// <summary>
    /// Every car draws its full power from its arrival until it has its minimum energy, whatever the limits.
    /// </summary>
    public static Plan Unmanaged(PlanInput scenario)
    {
        static Schedule AtFullPower(Session car) =>
            Schedule.Of(Intake.Of(car, car.MinEnergy, new(car.Arrival, car.Departure, car.MaxPower)).Drawn);
        return new([.. scenario.Sessions.Select(AtFullPower)], []);
    }

    /// <summary>What the cars do without an aggregator.</summary>
    public static List<Baseline> Uncoordinated(PlanInput scenario) =>
        [
            new("Charging on arrival", Outcome.Of(scenario, OnArrival(scenario))),
            new("Each car's cheapest hours", Outcome.Of(scenario, OwnCheapestHours(scenario))) { ObeysLimits = false },
        ];

    /// <summary>
    /// First come, first served: each car takes all that the limits leave until it has its minimum energy.
    /// </summary>
    public static Plan OnArrival(PlanInput scenario)
    {
        var fleet = Fleet.Of(scenario);
        var draft = new DraftPlan(fleet, new ReadOnlyMemory<Run>[fleet.Cars.Length]);
        var refill = new GreedyFill(draft, slotOrder: _ => 0);
        var byArrival = Enumerable
            .Range(0, fleet.Cars.Length)
            .OrderBy(car => (fleet.SessionOf(car).Arrival, fleet.SessionOfCar[car]));
        foreach (var car in byArrival)
        {
            refill.Add(car, fleet.Cars[car].MinEnergy);
        }

        return new(fleet.BySession(draft.Schedules()), []);
    }

    /// <summary>
    /// What cars with a smart tariff do by themselves: they know the prices, and nothing of the feeders.
    /// </summary>
    public static Plan OwnCheapestHours(PlanInput scenario)
    {
        List<DateTimeOffset> starts = [.. scenario.Prices.Select(price => price.Start)];
        int PeriodAt(DateTimeOffset time)
        {
            var found = starts.BinarySearch(time);
            return found >= 0 ? found : Math.Max(0, ~found - 1);
        }

        IEnumerable<PricePeriod> PricesDuring(Session stay) =>
            Enumerable
                .Range(PeriodAt(stay.Arrival), PeriodAt(stay.Departure) - PeriodAt(stay.Arrival) + 1)
                .Select(index => scenario.Prices[index]);
        return new([.. scenario.Sessions.Select(session => Cheapest(session, PricesDuring(session)))], []);
    }

    private static Schedule Cheapest(Session session, IEnumerable<PricePeriod> prices)
    {
        List<PowerPeriod> periods = [];
        var taken = Energy.Zero;
        foreach (var price in prices.OrderBy(price => price.PerMwh))
        {
            var start = Times.Max(price.Start, session.Arrival);
            var end = Times.Min(price.End, session.Departure);
            var wanted = (price.PerMwh < 0 ? session.MaxEnergy : session.MinEnergy) - taken;
            periods.Add(Burst.Of(wanted, session.MinPower, session.MaxPower, start, end));

            // What rounding leaves of a last burst is not worth another.
            taken += Energy.Max(Energy.Zero, wanted.Within(session.MaxPower, end - start));
        }

        return Schedule.Of([.. periods.OrderBy(period => period.Start)]);
    }
}
