using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>A stretch of time in which each of two schedules is constant.</summary>
public readonly record struct Overlap(DateTimeOffset Start, DateTimeOffset End, Power Left, Power Right);

/// <summary>Compares and combines two schedules instant by instant.</summary>
public static class ScheduleOverlay
{
    /// <summary>The stretches from a time on, in order, leaving out those in which both schedules are zero.</summary>
    public static IEnumerable<Overlap> Overlay(this Schedule left, Schedule right, DateTimeOffset from)
    {
        var (nextLeft, nextRight) = (0, 0);
        while (true)
        {
            var (leftPower, leftUntil) = StepAt(left, from, ref nextLeft);
            var (rightPower, rightUntil) = StepAt(right, from, ref nextRight);
            if (nextLeft == left.Periods.Length && nextRight == right.Periods.Length)
            {
                yield break;
            }

            var until = Times.Min(leftUntil, rightUntil);
            if (leftPower != Power.Zero || rightPower != Power.Zero)
            {
                yield return new(from, until, leftPower, rightPower);
            }

            from = until;
        }
    }

    public static Schedule Higher(this Schedule left, Schedule right) =>
        left.Periods.IsEmpty ? right
        : right.Periods.IsEmpty ? left
        : Combine(left, right, Power.Max);

    public static Schedule Lower(this Schedule left, Schedule right) => Combine(left, right, Power.Min);

    public static Schedule From(this Schedule schedule, DateTimeOffset time) =>
        schedule.Between(time, DateTimeOffset.MaxValue);

    /// <summary>The first stretch from a time on in which this schedule is above the other, if there is one.</summary>
    public static Overlap? FirstAbove(this Schedule schedule, Schedule other, DateTimeOffset from)
    {
        foreach (var overlap in schedule.Overlay(other, from))
        {
            if (overlap.Left > overlap.Right)
            {
                return overlap;
            }
        }

        return null;
    }

    public static bool DiffersFrom(this Schedule schedule, Schedule other, DateTimeOffset from) =>
        !schedule.Equals(other) && schedule.Overlay(other, from).Any(overlap => overlap.Left != overlap.Right);

    private static Schedule Combine(Schedule left, Schedule right, Func<Power, Power, Power> pick) =>
        Schedule.Of([
            .. left.Overlay(right, DateTimeOffset.MinValue)
                .Select(both => new PowerPeriod(both.Start, both.End, pick(both.Left, both.Right))),
        ]);

    private static (Power Power, DateTimeOffset Until) StepAt(Schedule schedule, DateTimeOffset time, ref int next)
    {
        var periods = schedule.Periods;
        while (next < periods.Length && periods[next].End <= time)
        {
            next++;
        }

        return next == periods.Length ? (Power.Zero, DateTimeOffset.MaxValue)
            : periods[next].Start <= time ? (periods[next].Power, periods[next].End)
            : (Power.Zero, periods[next].Start);
    }
}
