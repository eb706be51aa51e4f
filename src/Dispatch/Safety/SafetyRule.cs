using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Dispatch.Safety;

/// <summary>
/// Decides how much of a plan may be sent without any risk of overload, whatever is lost or late on the way.
/// <para>
/// A charger may be following the schedule it last accepted or any later one sent to it, so the highest of them, its
/// upper bound, is booked in the ledger. Lowering is always safe, but frees capacity only once it is confirmed.
/// Raising is allowed as far as every feeder above the car has residual capacity for the higher upper bound, and not
/// at all for times at which one of them is overbooked.
/// </para>
/// <para>A raise costs one walk up the tree, and one more for each quarter hour if it does not fit whole.</para>
/// </summary>
internal static class SafetyRule
{
    /// <summary>As much of a wanted schedule as may be sent now.</summary>
    public static Schedule Allow(
        Schedule wanted,
        DeliveryRow delivery,
        string feederId,
        Power minPower,
        TreeLedger ledger,
        DateTimeOffset now
    )
    {
        var upperBound = delivery.UpperBound();
        List<PowerPeriod> allowed = [];
        foreach (var (start, end, want, sent) in wanted.Overlay(delivery.Latest, now))
        {
            if (want <= sent)
            {
                allowed.Add(new(start, end, want));
                continue;
            }

            var raise = Schedule.Of(new PowerPeriod(start, end, want));
            foreach (var (from, until, _, booked) in raise.Overlay(upperBound.Between(start, end), start))
            {
                AllowRaise(new(from, until, want), sent, booked);
            }
        }

        return Schedule.Of([.. allowed]);

        void AllowRaise(PowerPeriod raise, Power sent, Power booked)
        {
            if (Highest(raise, sent, booked, ledger, feederId) == raise.Power)
            {
                allowed.Add(raise);
                return;
            }

            // A brief constraint should not hold back a long raise, yet following each step of the ledger would
            // fragment the schedule.
            foreach (var quarter in Quarters(raise))
            {
                var power = Highest(quarter, sent, booked, ledger, feederId);
                var isTooLittle = power < raise.Power && power < minPower;
                allowed.Add(quarter with { Power = isTooLittle ? sent : power });
            }
        }
    }

    /// <summary>
    /// What to try on a silent or refusing charger. The plan treats it as fixed load, so nothing else would ever ask it
    /// to lower: it is told to pause wherever a feeder above it is overbooked.
    /// </summary>
    public static Schedule Retry(DeliveryRow delivery, string feederId, TreeLedger ledger, DateTimeOffset now)
    {
        var quarters = delivery.Latest.Lower(delivery.UpperBound()).From(now).Periods.SelectMany(Quarters);
        return Schedule.Of([.. quarters.Where(quarter => !IsOverbooked(quarter))]);

        bool IsOverbooked(PowerPeriod period) =>
            ledger.Tightest(feederId, period.Start, period.End)?.Residual < Power.Zero;
    }

    /// <summary>The highest power, up to that of a raise, that is safe throughout its period.</summary>
    /// <param name="sent">What the latest setpoint says for that period.</param>
    /// <param name="booked">What the ledger already holds for this charger in it.</param>
    private static Power Highest(PowerPeriod raise, Power sent, Power booked, TreeLedger ledger, string feederId)
    {
        if (ledger.Tightest(feederId, raise.Start, raise.End) is not { } tightest)
        {
            return raise.Power;
        }

        return tightest.Residual < Power.Zero ? sent : Power.Min(raise.Power, booked + tightest.Residual);
    }

    /// <summary>A period cut at every quarter hour of the clock.</summary>
    private static IEnumerable<PowerPeriod> Quarters(PowerPeriod period)
    {
        var from = period.Start;
        while (from < period.End)
        {
            var next = Times.Min(period.End, from.Floor(Times.QuarterHour) + Times.QuarterHour);
            yield return new(from, next, period.Power);
            from = next;
        }
    }
}
