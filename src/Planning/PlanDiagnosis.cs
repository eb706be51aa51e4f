using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning.Shaping;

namespace Aggregator.Planning;

/// <summary>What a finished plan does not give, and why.</summary>
public static class PlanDiagnosis
{
    /// <summary>In the order of the sessions.</summary>
    public static List<Shortfall> Shortfalls(DraftPlan draft, Schedule[] schedules, Allocation optimum)
    {
        var fleet = draft.Fleet;
        var bottlenecks = optimum.Shortfalls.ToDictionary(
            shortfall => shortfall.Car,
            shortfall => shortfall.Bottleneck?.Name
        );
        var byCar = new Shortfall?[schedules.Length];
        ParallelLoop.For(byCar.Length, 20, car =>
            byCar[car] = ShortfallOf(
                fleet.SessionOf(car),
                schedules[car],
                draft.Capacity,
                bottlenecks.GetValueOrDefault(car)
            )
        );
        return [.. fleet.BySession(byCar).OfType<Shortfall>()];
    }

    /// <summary>The shortfalls of schedules that came from elsewhere, one for each session.</summary>
    public static List<Shortfall> InHindsight(PlanInput input, Schedule[] schedules)
    {
        var capacity = new ResidualCapacity(new(input.Feeders), SlotEdges.Choose(input, step: null));
        foreach (var (session, schedule) in input.Sessions.Zip(schedules))
        {
            capacity.Book(capacity.Tree.IndexOf(session.FeederId), schedule);
        }

        return
        [
            .. input
                .Sessions.Zip(schedules, (session, schedule) =>
                    ShortfallOf(session, schedule, capacity, bottleneck: null)
                )
                .OfType<Shortfall>(),
        ];
    }

    public static List<LimitMiss> LowerLimits(DraftPlan draft)
    {
        var grid = draft.Fleet.Grid;
        var tree = draft.Fleet.Tree;
        List<LimitMiss> misses = [];
        for (var feeder = 0; feeder < tree.Count && draft.Capacity.HasLowerLimits; feeder++)
        {
            var from = 0;
            var missing = Energy.Zero;
            for (var slot = grid.Count - 1; slot >= 0; slot--)
            {
                var deficit = new Power(draft.Capacity.DeficitAt(feeder, slot)) * grid.Horizon[slot];
                if (deficit > Plan.Negligible)
                {
                    from = slot;
                    missing += deficit;
                }
            }

            if (missing > Energy.Zero)
            {
                misses.Add(new(tree.Feeders[feeder].Id, grid.Start(from), missing));
            }
        }

        return misses;
    }

    private static Shortfall? ShortfallOf(
        Session session,
        Schedule schedule,
        ResidualCapacity capacity,
        string? bottleneck
    )
    {
        var energy = session.IsExpected
            ? session.MinEnergy
            : schedule.EnergyBetween(capacity.Grid.Start(0), DateTimeOffset.MaxValue);
        if (session.MinEnergy - energy <= Plan.Negligible)
        {
            return null;
        }

        var stay = session.Departure.Floor(Times.Second) - session.Arrival.Ceiling(Times.Second);
        var tookAll = energy + Plan.Negligible >= session.MaxPower * stay;
        return new(
            session.Id,
            session.MinEnergy - energy,
            tookAll ? null : bottleneck ?? BindingFeeder(session, schedule, capacity)
        );
    }

    /// <summary>
    /// For a shortfall that the engine did not see: the feeder that for longest keeps the car from drawing more.
    /// </summary>
    private static string? BindingFeeder(Session session, Schedule schedule, ResidualCapacity capacity)
    {
        var grid = capacity.Grid;
        var tree = capacity.Tree;
        var binding = FeederTree.None;
        var longest = 0L;
        for (var feeder = tree.IndexOf(session.FeederId); feeder != FeederTree.None; feeder = tree.Parents[feeder])
        {
            var seconds = 0L;
            for (var slot = grid.SlotAt(session.Arrival); slot < grid.SlotFrom(session.Departure); slot++)
            {
                var drawn = schedule.At(Times.Max(grid.Start(slot), session.Arrival));
                var step = Math.Max(1_000, (session.MinPower - drawn).Milliwatts);
                if (drawn < session.MaxPower && capacity.FreeAt(feeder, slot) < step)
                {
                    seconds += grid.Seconds[slot];
                }
            }

            if (seconds > longest)
            {
                binding = feeder;
                longest = seconds;
            }
        }

        return binding == FeederTree.None ? null : tree.Feeders[binding].Id;
    }
}
