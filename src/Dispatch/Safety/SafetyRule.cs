using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Dispatch.Safety;

/// <summary>
/// A charger may be following the schedule it last accepted or any later one sent to it, so the highest of them, its ceiling, is what is
/// booked. Lowering is always safe, but frees room only once it is confirmed. Raising is allowed as far as every feeder above the car has
/// room for the higher ceiling, and not at all for times at which one of them is over.
/// </summary>
public static class SafetyRule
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
        var ceiling = delivery.Ceiling();
        List<PowerPeriod> allowed = [];
        foreach (var (start, end, want, told) in wanted.Overlay(delivery.Latest, now))
        {
            if (want <= told)
            {
                allowed.Add(new(start, end, want));
                continue;
            }

            foreach (
                var (from, until, _, booked) in Schedule
                    .Of(new PowerPeriod(start, end, want))
                    .Overlay(ceiling.Between(start, end), start)
            )
            {
                var isFree = Raise(want, told, booked, ledger.Tightest(feederId, from, until)) == want;

                // A short squeeze should not hold back a long raise, yet following each step of the ledger would shred the schedule.
                foreach (var (partFrom, partUntil) in isFree ? [(from, until)] : Quarters(from, until))
                {
                    var power = isFree
                        ? want
                        : Raise(want, told, booked, ledger.Tightest(feederId, partFrom, partUntil));
                    allowed.Add(new(partFrom, partUntil, power < want && power < minPower ? told : power));
                }
            }
        }

        return Schedule.Of([.. allowed]);
    }

    /// <summary>
    /// What to try on a silent or refusing charger. The plan treats it as fixed load, so nothing else would ever ask it to lower:
    /// it is told to pause wherever a feeder above it is over.
    /// </summary>
    public static Schedule Retry(DeliveryRow delivery, string feederId, TreeLedger ledger, DateTimeOffset now)
    {
        var periods = delivery.Latest.Lower(delivery.Ceiling()).From(now).Periods;
        return Schedule.Of([
            .. from period in periods
            from part in Quarters(period.Start, period.End)
            where !(ledger.Tightest(feederId, part.From, part.Until)?.Room < Power.Zero)
            select new PowerPeriod(part.From, part.Until, period.Power),
        ]);
    }

    private static Power Raise(Power want, Power told, Power booked, Squeeze? tightest) =>
        tightest is not { Room: var room } ? want
        : room < Power.Zero ? told
        : Power.Min(want, booked + room);

    private static IEnumerable<(DateTimeOffset From, DateTimeOffset Until)> Quarters(
        DateTimeOffset from,
        DateTimeOffset until
    )
    {
        while (from < until)
        {
            var next = Times.Min(until, from.Floor(Times.QuarterHour) + Times.QuarterHour);
            yield return (from, next);
            from = next;
        }
    }
}
