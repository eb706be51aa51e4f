using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning.Shaping;

namespace Aggregator.Planning;

/// <summary>
/// The one planner behind <c>plan</c>, <c>replay</c> and the service. The same input gives the same plan.
/// </summary>
/// <remarks>
/// <para>
/// A pass lays the problem onto slots (<see cref="Fleet"/>), has the engine find the optimum of the
/// <see cref="ObjectiveFunction"/>, and shapes that into schedules which chargers can follow (<see cref="Shaper"/>).
/// Where schedules were sent before, the engine starts from them, and <see cref="ChurnReduction"/> and
/// <see cref="Hysteresis"/> keep as many as they can.
/// </para>
/// <para>Most plans take one pass. A small one with minimum powers or a cost per start takes up to seven.</para>
/// </remarks>
public static class Planner
{
    // A fair share may be off by this much if that spares chargers a new schedule.
    private const double ShareTolerance = 0.01;

    // Where a heuristic shaped the plan, a pass that starts from its result often finds a better one. Left to the next
    // plan, that gain would send new schedules although nothing has happened.
    private const int MostRepairs = 6;
    private const int MostCarsToRepair = 3_000;

    public static Plan Plan(PlanInput input)
    {
        if (input.StartCost > 0)
        {
            input = input with { Sessions = [.. input.Sessions.Select(session => WithCharging(session, input.Start))] };
        }

        var fleet = Fleet.Of(input);
        var plan = Pass(fleet, mayDropEnds: true);
        for (var repairs = 0; repairs < MostRepairs && IsWorthRepairing(fleet, plan); repairs++)
        {
            fleet = Fleet.Of(StartingFrom(plan, fleet.Input));
            plan = Pass(fleet, mayDropEnds: true);
        }

        return plan;
    }

    /// <summary>Whether a small plan has changed the schedule of a car that a heuristic shapes.</summary>
    private static bool IsWorthRepairing(Fleet fleet, Plan plan)
    {
        var sessions = fleet.Input.Sessions;
        if (!fleet.Objective.MinimisesCost || sessions.Count > MostCarsToRepair)
        {
            return false;
        }

        foreach (var (session, schedule) in sessions.Zip(plan.Schedules))
        {
            var isHeuristic = session.MinPower > Power.Zero || (fleet.Objective.CountsStarts && !session.IsExpected);
            if (isHeuristic && !ReferenceEquals(session.Previous, schedule))
            {
                return true;
            }
        }

        return false;
    }

    private static PlanInput StartingFrom(Plan plan, PlanInput input)
    {
        var sessions = input.Sessions.Zip(plan.Schedules, (session, schedule) =>
            session.IsExpected ? session : session with { Previous = schedule }
        );
        return input with { Sessions = [.. sessions] };
    }

    /// <summary>Marks a car that charges up to the start of the plan, since going on is no start.</summary>
    private static Session WithCharging(Session session, DateTimeOffset start) =>
        session.Previous?.At(start.AddTicks(-1)) > Power.Zero ? session with { IsCharging = true } : session;

    private static Plan Pass(Fleet fleet, bool mayDropEnds)
    {
        var previous = PreviousPlan.RunsOf(fleet);
        var optimum = Solve(fleet, previous);
        if (mayDropEnds && StayEnds.InTheWay(fleet, optimum) is { Count: > 0 } inTheWay)
        {
            return Pass(fleet.WithoutEndsOf(inTheWay), mayDropEnds: false);
        }

        var draft = new DraftPlan(fleet, optimum.Schedules);
        var changed = Enumerable
            .Range(0, fleet.Cars.Length)
            .Where(car => !fleet.Cars[car].IsExpected && IsChanged(draft, previous, car))
            .ToArray();
        if (previous is not null)
        {
            changed = new ChurnReduction(draft, previous).Gather(changed);
        }

        Shaper.Shape(draft, changed);

        var schedules = draft.Schedules();
        if (previous is not null && fleet.Objective.MinimisesCost)
        {
            new Hysteresis(draft, schedules).Restore();
        }

        return new(fleet.BySession(schedules), PlanDiagnosis.Shortfalls(draft, schedules, optimum))
        {
            LowerLimitMisses = PlanDiagnosis.LowerLimits(draft),
            BaseLoadExcesses = fleet.Capacity.BaseLoadExcesses,
            Deviation = fleet.Objective.Deviation(optimum.Profile),
        };
    }

    private static Allocation Solve(Fleet fleet, ReadOnlyMemory<Run>[]? previous)
    {
        if (previous is null)
        {
            return fleet.Objective.Optimum(new());
        }

        // Each schedule was rounded to milliwatts, and what that leaves free at a root grows with the fleet.
        var tolerance = new Energy(200_000 + (100L * fleet.Cars.Length));
        PreviousPlan.AddExpected(fleet, previous, tolerance);
        var options = new SolveOptions
        {
            Previous = previous,
            ShareTolerance = ShareTolerance,
            Tolerance = tolerance,
        };
        return fleet.Objective.Optimum(options);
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
