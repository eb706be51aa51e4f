using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>A car with a new schedule, and what going back to the one that was sent would add in shortfall penalty and in cost.</summary>
/// <param name="Tolerated">A difference in cost that is not worth a new schedule.</param>
public sealed record ScheduleChange(
    int Car,
    int Feeder,
    Schedule Sent,
    Schedule New,
    double ExtraPenalty,
    double ExtraCost,
    double Tolerated
);

/// <summary>
/// Finds the few cars that must change when the schedules that were sent no longer fit together. One car after another takes
/// its new schedule, first the one that clears most overload and causes least. It ends, since all the new ones fit.
/// </summary>
public static class OverloadRepair
{
    // After this many looks at a car, all that clear some overload go at once.
    private const int MostLooks = 300_000;

    /// <param name="capacity">With the sent schedule of every change booked.</param>
    /// <param name="changes">Those that make way are taken out.</param>
    /// <param name="takeNew">Books a car's new schedule in place of the sent one.</param>
    public static void Clear(ResidualCapacity capacity, List<ScheduleChange> changes, Action<ScheduleChange> takeNew)
    {
        for (var looks = changes.Count; ; looks += changes.Count)
        {
            var clearing = changes.FindAll(change => Cleared(capacity, change) > 0);
            if (clearing.Count == 0)
            {
                return;
            }

            HashSet<int> gone = [];
            foreach (
                var change in looks > MostLooks
                    ? clearing
                    : clearing.OrderBy(change => Caused(capacity, change) - Cleared(capacity, change)).Take(1)
            )
            {
                if (Cleared(capacity, change) > 0)
                {
                    takeNew(change);
                    gone.Add(change.Car);
                }
            }

            changes.RemoveAll(change => gone.Contains(change.Car));
        }
    }

    private static long Cleared(ResidualCapacity capacity, ScheduleChange change) =>
        Sum(capacity.Grid, change.Sent, slot =>
            capacity.Overload(change.Feeder, slot) is > 0 and var over
                ? Math.Clamp(Peak(capacity.Grid, change.Sent, slot) - Peak(capacity.Grid, change.New, slot), 0, over)
                : 0
        );

    private static long Caused(ResidualCapacity capacity, ScheduleChange change) =>
        Sum(capacity.Grid, change.New, slot =>
            Math.Max(
                0,
                Peak(capacity.Grid, change.New, slot)
                    - Peak(capacity.Grid, change.Sent, slot)
                    - capacity.Free(change.Feeder, slot)
            )
        );

    /// <summary>The energy of some power in each slot that a schedule draws in.</summary>
    private static long Sum(SlotGrid grid, Schedule schedule, Func<int, long> milliwatts)
    {
        var (sum, slot) = (0L, 0);
        foreach (var period in schedule.Periods)
        {
            var end = grid.SlotFrom(period.End);
            for (slot = Math.Max(slot, grid.SlotAt(period.Start)); slot < end; slot++)
            {
                sum += milliwatts(slot) * grid.Seconds[slot];
            }
        }

        return sum;
    }

    private static long Peak(SlotGrid grid, Schedule schedule, int slot)
    {
        var peak = 0L;
        for (
            var later = schedule.After(grid.Start(slot));
            later is [var next, ..] && next.Start < grid.End(slot);
            later = later[1..]
        )
        {
            peak = Math.Max(peak, next.Power.Milliwatts);
        }

        return peak;
    }
}
