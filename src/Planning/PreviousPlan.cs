using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning;

/// <summary>Where the engine starts from, so that it repairs the last plan rather than replace it.</summary>
public static class PreviousPlan
{
    private const int RunsPerPage = 2_048;

    /// <summary>Each car's previous schedule as runs, or null if no car has one.</summary>
    public static ReadOnlyMemory<Run>[]? Previous(Fleet fleet)
    {
        if (Array.TrueForAll(fleet.Previous, schedule => schedule is null))
        {
            return null;
        }

        var previous = new ReadOnlyMemory<Run>[fleet.Cars.Length];
        ParallelLoop.ForRanges(previous.Length, 20, (first, end) =>
        {
            List<Run> runs = [];
            var (page, used) = (Array.Empty<Run>(), 0);
            for (var car = first; car < end; car++)
            {
                runs.Clear();
                fleet.Grid.AddRuns(
                    fleet.Previous[car] ?? Schedule.Empty,
                    fleet.Cars[car].FirstSlot,
                    fleet.Cars[car].EndSlot,
                    runs
                );
                if (page.Length - used < runs.Count)
                {
                    (page, used) = (new Run[runs.Count + Math.Min(RunsPerPage, 4 * (end - car))], 0);
                }

                runs.CopyTo(page, used);
                previous[car] = page.AsMemory(used, runs.Count);
                used += runs.Count;
            }
        });
        return previous;
    }

    /// <summary>
    /// Expected cars have no previous schedule, so they are first planned in the capacity that the real ones leave. If the real
    /// schedules are part of an optimum, that completes it and the repair finds nothing to change. A car that has just
    /// arrived is planned with them and chooses first, or it would be left with the capacity that they do not want.
    /// </summary>
    public static void AddExpected(Fleet fleet, ReadOnlyMemory<Run>[] previous, Energy tolerance)
    {
        if (!fleet.HasExpected)
        {
            return;
        }

        var capacity = fleet.Capacity.Copy();
        capacity.BookAll(fleet.FirstCars, previous);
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

        int[] unplanned = [.. Enumerable.Range(0, previous.Length).Where(IsUnplanned)];
        var options = new SolveOptions
        {
            Position = Positions.ForEngine(Positions.Targets(fleet.Input, fleet.Grid, taken)),
            Tolerance = tolerance,
        };
        var runs = fleet
            .SetOf(IsUnplanned, capacity)
            .Cheapest(fleet.Prices, options with { ShareFairly = false })
            .Schedules;
        for (var index = 0; index < unplanned.Length; index++)
        {
            previous[unplanned[index]] = runs[index];
        }

        bool IsUnplanned(int car) => fleet.Cars[car].IsExpected || fleet.Previous[car] is null;
    }
}
