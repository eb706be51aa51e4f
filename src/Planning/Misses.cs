using Aggregator.Flexibility;
using Aggregator.Planning.Shaping;

namespace Aggregator.Planning;

/// <summary>What a finished plan does not give, and why.</summary>
internal static class Misses
{
    /// <summary>In the order of the sessions.</summary>
    public static List<Shortfall> Shortfalls(Draft draft, Schedule[] schedules, Allocation optimum)
    {
        var fleet = draft.Fleet;
        var bottlenecks = optimum.Shortfalls.ToDictionary(shortfall => shortfall.Car, shortfall => shortfall.Bottleneck?.Name);
        var bySession = new Shortfall?[schedules.Length];
        Work.For(schedules.Length, 20, car =>
        {
            var session = fleet.SessionOf(car);
            var energy = session.IsExpected ? session.MinEnergy : schedules[car].EnergyBetween(fleet.Grid.Start(0), DateTimeOffset.MaxValue);
            if (session.MinEnergy - energy > Plan.Negligible)
            {
                var stay = session.Departure.Floor(Times.Second) - session.Arrival.Ceiling(Times.Second);
                var isStay = energy + Plan.Negligible >= fleet.Cars[car].MaxPower * stay;
                var bottleneck = isStay ? null : bottlenecks.GetValueOrDefault(car) ?? Tightest(draft, car, schedules[car]);
                bySession[fleet.SessionOfCar[car]] = new(session.Id, session.MinEnergy - energy, bottleneck);
            }
        });
        return [.. bySession.OfType<Shortfall>()];
    }

    public static List<LimitMiss> LowerLimits(Draft draft)
    {
        var (grid, tree) = (draft.Fleet.Grid, draft.Fleet.Tree);
        List<LimitMiss> misses = [];
        for (var feeder = 0; feeder < tree.Count && draft.Room.HasLowerLimits; feeder++)
        {
            var (from, missing) = (0, Energy.Zero);
            for (var slot = grid.Count - 1; slot >= 0; slot--)
            {
                var owed = new Power(draft.Room.OwedAt(feeder, slot)) * grid.Horizon[slot];
                (from, missing) = owed > Plan.Negligible ? (slot, missing + owed) : (from, missing);
            }

            if (missing > Energy.Zero)
            {
                misses.Add(new(tree.Feeders[feeder].Id, grid.Start(from), missing));
            }
        }

        return misses;
    }

    /// <summary>For a shortfall that the engine did not see: the feeder that for longest has no room for the car to draw more.</summary>
    private static string? Tightest(Draft draft, int car, Schedule schedule)
    {
        var (fleet, session) = (draft.Fleet, draft.Fleet.SessionOf(car));
        var (tightest, longest) = (FeederTree.None, 0L);
        for (var feeder = fleet.FeederOfCar[car]; feeder != FeederTree.None; feeder = fleet.Tree.Parents[feeder])
        {
            var seconds = 0L;
            for (var slot = fleet.Grid.SlotAt(session.Arrival); slot < fleet.Grid.SlotFrom(session.Departure); slot++)
            {
                var unused = session.MaxPower - schedule.At(Times.Max(fleet.Grid.Start(slot), session.Arrival));
                seconds += draft.Room.FreeAt(feeder, slot) < unused.Milliwatts ? fleet.Grid.Seconds[slot] : 0;
            }

            (tightest, longest) = seconds > longest ? (feeder, seconds) : (tightest, longest);
        }

        return tightest == FeederTree.None ? null : fleet.Tree.Feeders[tightest].Id;
    }
}
