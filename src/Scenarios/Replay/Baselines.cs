using Aggregator.Flexibility;
using Aggregator.Planning;
using Aggregator.Planning.Shaping;
using Aggregator.Scenarios.Reports;

namespace Aggregator.Scenarios.Replay;

/// <summary>Other ways to charge the same cars, which show what a replay's result is worth.</summary>
internal static class Baselines
{
    public static List<Baseline> Of(PlanInput scenario) =>
        [.. Uncoordinated(scenario), new("Perfect foresight", Outcome.Of(scenario, Planner.Plan(scenario)))];

    /// <summary>What the cars do without an aggregator.</summary>
    public static List<Baseline> Uncoordinated(PlanInput scenario) =>
    [
        new("Charging on arrival", Outcome.Of(scenario, OnArrival(scenario))),
        new("Each car's cheapest hours", Outcome.Of(scenario, OwnCheapestHours(scenario))),
    ];

    /// <summary>First come, first served: each car takes all that the limits leave until it has its minimum energy.</summary>
    public static Plan OnArrival(PlanInput scenario)
    {
        var fleet = Fleet.Of(scenario);
        var draft = new Draft(fleet, new ReadOnlyMemory<Run>[fleet.Cars.Length]);
        var refill = new Refill(draft, slotOrder: _ => 0);
        foreach (var car in Enumerable.Range(0, fleet.Cars.Length).OrderBy(car => (fleet.SessionOf(car).Arrival, fleet.SessionOfCar[car])))
        {
            refill.Add(car, fleet.Cars[car].MinEnergy);
        }

        return new(fleet.BySession(draft.Schedules()), []);
    }

    /// <summary>What cars with a smart tariff do by themselves: they know the prices, and nothing of the feeders.</summary>
    public static Plan OwnCheapestHours(PlanInput scenario) =>
        Planner.Plan(scenario with { Feeders = [.. scenario.Feeders.Select(feeder => new Feeder(feeder.Id, feeder.ParentId))] });
}
