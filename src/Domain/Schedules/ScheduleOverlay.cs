using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>A period in which each of two schedules is constant.</summary>
public readonly record struct Overlap(DateTimeOffset Start, DateTimeOffset End, Power Left, Power Right);

/// <summary>Compares and combines two schedules instant by instant, in one pass over both.</summary>
public static class ScheduleOverlay
{
    /// <summary>The periods from a time on, in order, leaving out those in which both schedules are zero.</summary>
    public static IEnumerable<Overlap> Overlay(this Schedule left, Schedule right, DateTimeOffset from)
    {
        var nextLeft = 0;
        var nextRight = 0;
        while (true)
        {
            var (_, leftUntil, leftPower) = left.StepAt(from, ref nextLeft);
            var (_, rightUntil, rightPower) = right.StepAt(from, ref nextRight);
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

    public static Schedule Higher(this Schedule left, Schedule right)
    {
        if (left.Periods.IsEmpty)
        {
            return right;
        }

        return right.Periods.IsEmpty ? left : Combine(left, right, Power.Max);
    }

    public static Schedule Lower(this Schedule left, Schedule right) => Combine(left, right, Power.Min);

    public static Schedule From(this Schedule schedule, DateTimeOffset time) =>
        schedule.Between(time, DateTimeOffset.MaxValue);

    /// <summary>The first period from a time on in which this schedule is above the other, if there is one.</summary>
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
}
