using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning.Shaping;

namespace Aggregator.Planning;

/// <summary>The one planner behind <c>plan</c>, <c>replay</c> and the service. The same input gives the same plan.</summary>
public static class Planner
{
    // A fair share may be off by this much if that spares chargers a new schedule.
    private const double ShareTolerance = 0.01;

    // A plan that was repaired for minimum powers or starts can often be repaired to a better one. Left for later, that would go out as news.
    private const int MostRepairs = 6;
    private const int MostCarsToRepair = 3_000;

    public static Plan Plan(PlanInput input)
    {
        if (input.StartCost > 0)
        {
            input = input with { Sessions = [.. input.Sessions.Select(session => WithCharging(session, input.Start))] };
        }

        var plan = Once(input);
        var repairs = input is { Objective: Objective.Cost, Sessions.Count: <= MostCarsToRepair } ? MostRepairs : 0;
        for (; repairs > 0 && input.Sessions.Zip(plan.Schedules).Any(IsMended); repairs--)
        {
            input = input with
            {
                Sessions =
                [
                    .. input.Sessions.Zip(plan.Schedules, (session, schedule) =>
                        session.IsExpected ? session : session with { Previous = schedule }
                    ),
                ],
            };
            plan = Once(input);
        }

        return plan;

        bool IsMended((Session Session, Schedule Schedule) car) =>
            (car.Session.MinPower > Power.Zero || (input.StartCost > 0 && !car.Session.IsExpected))
            && !ReferenceEquals(car.Session.Previous, car.Schedule);
    }

    private static Session WithCharging(Session session, DateTimeOffset start) =>
        session.Previous?.At(start.AddTicks(-1)) > Power.Zero ? session with { IsCharging = true } : session;

    private static Plan Once(PlanInput input) => Once(Fleet.Of(input), mayDropEnds: true);

    private static Plan Once(Fleet fleet, bool mayDropEnds)
    {
        var input = fleet.Input;
        var targets = Positions.Targets(input, fleet.Grid, fleet.FixedEnergy());
        var previous = PreviousPlan.Previous(fleet);
        var optimum = Solve(fleet, targets, previous);
        if (mayDropEnds && StayEnds.InTheWay(fleet, optimum) is { Count: > 0 } inTheWay)
        {
            return Once(fleet.WithoutEndsOf(inTheWay), mayDropEnds: false);
        }

        var draft = new DraftPlan(fleet, optimum.Schedules);
        int[] changed =
        [
            .. Enumerable
                .Range(0, fleet.Cars.Length)
                .Where(car => !fleet.Cars[car].IsExpected && IsChanged(draft, previous, car)),
        ];
        Shaper.Shape(draft, previous is null ? changed : new ChurnReduction(draft, previous).Gather(changed), targets);

        var schedules = draft.Schedules();
        if (previous is not null && input.Objective == Objective.Cost)
        {
            new Hysteresis(draft, schedules, targets).Restore();
        }

        return new(fleet.BySession(schedules), PlanDiagnosis.Shortfalls(draft, schedules, optimum))
        {
            LowerLimitMisses = PlanDiagnosis.LowerLimits(draft),
            BaseLoadExcesses = fleet.Capacity.BaseLoadExcesses,
            Deviation = Positions.Deviation(targets, optimum.Profile),
        };
    }

    private static Allocation Solve(Fleet fleet, List<Target> targets, ReadOnlyMemory<Run>[]? previous)
    {
        var options = new SolveOptions { Position = Positions.ForEngine(targets) };
        if (previous is not null)
        {
            // Each schedule was rounded to milliwatts, and what that leaves free at a root grows with the fleet.
            var tolerance = new Energy(200_000 + (100L * fleet.Cars.Length));
            PreviousPlan.AddExpected(fleet, previous, tolerance);
            options = options with { Previous = previous, ShareTolerance = ShareTolerance, Tolerance = tolerance };
        }

        return fleet.Input.Objective == Objective.Flatten
            ? fleet.Set.Flattest(OtherLoad(fleet), options)
            : fleet.Set.Cheapest(fleet.Prices, options);
    }

    private static Power[] OtherLoad(Fleet fleet)
    {
        var energies = fleet.FixedEnergy();
        foreach (var root in fleet.Tree.Children(FeederTree.None))
        {
            fleet.Grid.AddEnergy(fleet.Tree.Feeders[root].BaseLoad, energies);
        }

        return [.. energies.Select((energy, slot) => energy / fleet.Grid.Horizon[slot])];
    }

    /// <summary>Whether a car gets a new schedule anyway, so that shaping it disturbs no further charger.</summary>
    private static bool IsChanged(DraftPlan draft, ReadOnlyMemory<Run>[]? previous, int car)
    {
        var runs = draft.Runs[car].Span;
        var least = draft.Fleet.MinPowers[car];
        foreach (var run in runs)
        {
            if (run.Power < least)
            {
                return true;
            }
        }

        return previous is null || draft.Fleet.Previous[car] is null || !runs.SequenceEqual(previous[car].Span);
    }
}
