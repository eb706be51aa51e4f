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
