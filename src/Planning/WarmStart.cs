using Aggregator.Flexibility;

namespace Aggregator.Planning;

/// <summary>Where the engine starts from, so that it repairs the last plan rather than replace it.</summary>
internal static class WarmStart
{
    private const int CarsPerChunk = 512;

    /// <summary>Each car's previous schedule as runs, or null if no car has one.</summary>
    public static ReadOnlyMemory<Run>[]? Previous(Fleet fleet)
    {
        if (fleet.Input.Sessions.All(session => session.Previous is null))
        {
            return null;
        }

        var previous = new ReadOnlyMemory<Run>[fleet.Cars.Length];
        Work.For(((previous.Length - 1) / CarsPerChunk) + 1, 20 * CarsPerChunk, chunk =>
        {
            List<Run> runs = [];
            var (first, count) = (chunk * CarsPerChunk, Math.Min(CarsPerChunk, previous.Length - (chunk * CarsPerChunk)));
            var starts = new int[count + 1];
            for (var index = 0; index < count; index++)
            {
                var car = fleet.Cars[first + index];
                fleet.Grid.AddRuns(fleet.SessionOf(first + index).Previous ?? Schedule.Empty, car.FirstSlot, car.EndSlot, runs);
                starts[index + 1] = runs.Count;
            }

            var shared = runs.ToArray();
            for (var index = 0; index < count; index++)
            {
                previous[first + index] = shared.AsMemory(starts[index]..starts[index + 1]);
            }
        });
        return previous;
    }

    /// <summary>
    /// Expected cars have no previous schedule, so they are first planned in the room that the real ones leave. If the real
    /// schedules are part of an optimum, that completes it and the repair finds nothing to change.
    /// </summary>
    public static void AddExpected(Fleet fleet, ReadOnlyMemory<Run>[] previous, Energy tolerance)
    {
        if (!fleet.Cars.Any(car => car.IsExpected))
        {
            return;
        }

        var room = fleet.Room.Copy();
        room.BookAll(fleet.FirstCars, previous);
        var taken = fleet.FixedEnergy();
        for (var car = 0; car < previous.Length && fleet.Input.Position.Count > 0; car++)
        {
            foreach (var run in previous[car].Span)
            {
                for (var slot = run.FirstSlot; slot < run.EndSlot; slot++)
                {
                    taken[slot] += run.Power * fleet.Grid.Horizon[slot];
                }
            }
        }

        int[] expected = [.. Enumerable.Range(0, previous.Length).Where(car => fleet.Cars[car].IsExpected)];
        var options = new SolveOptions { Position = Positions.ForEngine(Positions.Targets(fleet.Input, fleet.Grid, taken)), Tolerance = tolerance };
        var runs = fleet.SetOfExpected(room).Cheapest(fleet.Prices, options with { ShareFairly = false }).Schedules;
        for (var index = 0; index < expected.Length; index++)
        {
            previous[expected[index]] = runs[index];
        }
    }
}
