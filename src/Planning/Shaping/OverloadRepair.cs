using Aggregator.Domain;

namespace Aggregator.Planning.Shaping;

/// <summary>
/// A car with a new schedule, and what going back to the one that was sent would add in shortfall penalty and in cost.
/// </summary>
/// <param name="Tolerated">A difference in cost that is not worth a new schedule.</param>
internal sealed record ScheduleChange(
    int Car,
    int Feeder,
    Schedule Sent,
    Schedule New,
    double ExtraPenalty,
    double ExtraCost,
    double Tolerated
);

/// <summary>Finds the few cars that must change when the schedules that were sent no longer fit together.</summary>
/// <remarks>
/// <para>
/// It is greedy. One car after another takes its new schedule, first the one that clears most overload and causes
/// least. That ends, since all the new schedules fit together.
/// </para>
/// <para>Each round looks at every car that is left, so the work is quadratic in the cars, up to a fixed budget.</para>
/// </remarks>
internal static class OverloadRepair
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
            var mostHelpfulFirst = clearing.OrderBy(change => Caused(capacity, change) - Cleared(capacity, change));
            var chosen = looks > MostLooks ? clearing : mostHelpfulFirst.Take(1);
            foreach (var change in chosen)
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

    /// <summary>The overload that goes away if a car takes its new schedule, in millijoules.</summary>
    private static long Cleared(ResidualCapacity capacity, ScheduleChange change) =>
        Sum(capacity.Grid, change.Sent, slot =>
        {
            var overload = capacity.Overload(change.Feeder, slot);
            return overload > 0 ? Math.Clamp(-Rise(capacity.Grid, change, slot), 0, overload) : 0;
        });

    /// <summary>The overload that this adds in other slots.</summary>
    private static long Caused(ResidualCapacity capacity, ScheduleChange change) =>
        Sum(capacity.Grid, change.New, slot =>
            Math.Max(0, Rise(capacity.Grid, change, slot) - capacity.Free(change.Feeder, slot))
        );

    private static long Rise(SlotGrid grid, ScheduleChange change, int slot) =>
        Peak(grid, change.New, slot) - Peak(grid, change.Sent, slot);

    /// <summary>The energy of some power in each slot that a schedule draws in.</summary>
    private static long Sum(SlotGrid grid, Schedule schedule, Func<int, long> milliwatts)
    {
        var sum = 0L;
        var slot = 0;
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
        foreach (var period in schedule.After(grid.Start(slot)))
        {
            if (period.Start >= grid.End(slot))
            {
                break;
            }

            peak = Math.Max(peak, period.Power.Milliwatts);
        }

        return peak;
    }
}
