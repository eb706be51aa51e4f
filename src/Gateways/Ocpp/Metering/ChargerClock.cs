using Aggregator.Domain;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Metering;

/// <summary>
/// Finds the error of a charger's clock. Taken at its word, a slow clock would date every reading back, and the energy
/// since then would be counted twice. The lag of queued readings shrinks as the queue drains, so a lag that lasts is
/// the clock's.
/// </summary>
internal static class ChargerClock
{
    private static readonly TimeSpan SameLag = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LastingLag = TimeSpan.FromSeconds(20);

    private static readonly TimeSpan WidestZone = TimeSpan.FromHours(14);
    private static readonly TimeSpan Drift = TimeSpan.FromMinutes(2);

    /// <summary>The clock behind a stamp without an offset, if that is off by just what a time zone would be.</summary>
    public static ClockState? InLocalTime(DateTimeOffset? stamp, DateTimeOffset now)
    {
        if (now - stamp is not { } lag)
        {
            return null;
        }

        var zone = Times.QuarterHour * Math.Round(lag / Times.QuarterHour);
        var isZone = zone != TimeSpan.Zero && zone.Duration() <= WidestZone && (lag - zone).Duration() <= Drift;
        return isZone ? new(lag, now, lag) : null;
    }

    /// <summary>When a transaction began, if its clock has since proved slow. Otherwise null.</summary>
    public static DateTimeOffset? LaterStart(TransactionRow row)
    {
        var age = row.ReceivedAt - row.StartStamp - row.Meter.Clock?.Error;
        if (age is not { } whenReceived || whenReceived > row.ReceivedAt - row.StartedAt - Drift)
        {
            return null;
        }

        var start = whenReceived > TimeSpan.Zero ? row.ReceivedAt - whenReceived : row.ReceivedAt;
        return start > row.StartedAt + Drift ? start : null;
    }

    public static void Observe(TransactionRow row, DateTimeOffset? newestStamp, DateTimeOffset now)
    {
        if (newestStamp is null)
        {
            return;
        }

        var lag = now - newestStamp.Value;
        var lagAtStart = (row.ReceivedAt - row.StartStamp) ?? TimeSpan.Zero;
        var clock = row.Meter.Clock ?? new(lagAtStart, row.ReceivedAt, TimeSpan.Zero);
        if ((lag - clock.Lag).Duration() > SameLag)
        {
            clock = clock with { Lag = lag, Since = now };
        }
        else if (now - clock.Since >= LastingLag)
        {
            clock = clock with { Error = clock.Lag };
        }

        row.Meter = row.Meter with { Clock = clock };
    }
}
