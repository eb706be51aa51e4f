using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning;

/// <summary>Where the engine starts from, so that it repairs the last plan rather than replace it.</summary>
internal static class PreviousPlan
{
    private const int RunsPerPage = 2_048;

    /// <summary>Each car's previous schedule as runs, or null if no car has one.</summary>
    public static ReadOnlyMemory<Run>[]? RunsOf(Fleet fleet)
    {
        if (Array.TrueForAll(fleet.Previous, schedule => schedule is null))
        {
            return null;
        }

        var previous = new ReadOnlyMemory<Run>[fleet.Cars.Length];
        ParallelLoop.ForRanges(previous.Length, 20, (first, end) =>
        {
            // Many cars share one array, a page, which spares the collector an object for each.
            List<Run> runs = [];
            var page = Array.Empty<Run>();
            var used = 0;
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
                    page = new Run[runs.Count + Math.Min(RunsPerPage, 4 * (end - car))];
                    used = 0;
                }

                runs.CopyTo(page, used);
                previous[car] = page.AsMemory(used, runs.Count);
                used += runs.Count;
            }
        });
        return previous;
    }

    /// <summary>
    /// Expected cars have no previous schedule, so they are first planned in the capacity that the real ones leave. If
    /// the real schedules are part of an optimum, that completes it and the repair finds nothing to change. A car that
    /// has just arrived is planned with them and chooses first, or it would be left with the capacity that they do not
    /// want.
    /// </summary>
    public static void AddExpected(Fleet fleet, ReadOnlyMemory<Run>[] previous, Energy tolerance)
    {
        if (!fleet.HasExpected)
        {
            return;
        }

        var capacity = fleet.Capacity.Copy();
        capacity.BookAll(fleet.FirstCars, previous);
        var targets = Positions.Targets(fleet.Input, fleet.Grid, EnergyTaken(fleet, previous));
        int[] unplanned = [.. Enumerable.Range(0, previous.Length).Where(IsUnplanned)];
        var options = new SolveOptions { Tolerance = tolerance, ShareFairly = false };
        var runs = fleet.Objective.Cheapest(fleet.SetOf(IsUnplanned, capacity), targets, options).Schedules;
        for (var index = 0; index < unplanned.Length; index++)
        {
            previous[unplanned[index]] = runs[index];
        }

        bool IsUnplanned(int car) => fleet.Cars[car].IsExpected || fleet.Previous[car] is null;
    }

    /// <summary>What counts against the position in each slot before the unplanned cars draw.</summary>
    private static Energy[] EnergyTaken(Fleet fleet, ReadOnlyMemory<Run>[] previous)
    {
        var taken = fleet.FixedEnergy();
        if (!fleet.Objective.HasPosition)
        {
            return taken;
        }

        foreach (var runs in previous)
        {
            foreach (var run in runs.Span)
            {
                for (var slot = run.FirstSlot; slot < run.EndSlot; slot++)
                {
                    taken[slot] += run.Power * fleet.Grid.Horizon[slot];
                }
            }
        }

        return taken;
    }
}
