using Aggregator.Domain;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Transactions;

/// <summary>
/// Deals with transactions of which a connected charger says no more, so that they do not keep their room for ever.
/// </summary>
internal static class SilentTransactions
{
    private static readonly TimeSpan AfterWaking = Meters.Waking + Meters.Reaction;
    private static readonly TimeSpan RepeatEvery = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan QueueDrains = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan WaitForStop = TimeSpan.FromMinutes(2);

    // Many chargers send readings only every quarter of an hour.
    private static readonly TimeSpan WaitForReading = TimeSpan.FromMinutes(16);

    /// <summary>To be applied like a call, though there is nobody to answer.</summary>
    public static StoredResult Review { get; } = new(null, Apply);

    public static DateTimeOffset DueAt(StationRow station, IEnumerable<TransactionRow> live) =>
        live.SelectMany(row => new[] { LostAt(station, row), RepeatAt(row) }).Min() ?? DateTimeOffset.MaxValue;

    /// <summary>What comes from the queue after a boot does not show that the transaction outlived it.</summary>
    public static void NoteSignOfLife(TransactionLog log, TransactionRow row, DateTimeOffset? stamp)
    {
        var mayBeQueued = log.Now < log.Station.BootedAt + QueueDrains;
        var at = log.TimeOf(stamp, row);
        var isFromBeforeBoot = mayBeQueued && at + Times.Second < log.Station.BootedAt;
        row.Meter = row.Meter with { HeardAt = isFromBeforeBoot ? log.Station.BootedAt - Times.Second : log.Now };
    }

    private static object Apply(TransactionLog log)
    {
        foreach (var row in log.Live.ToList())
        {
            if (LostAt(log.Station, row) <= log.Now)
            {
                log.Remarks.Add($"Session {row.SessionId} is closed, because its transaction shows no sign of life.");
                log.End(row, log.Now);
            }
            else if (RepeatAt(row) <= log.Now)
            {
                log.Readings.RecordNoPower(row, log.Now);
            }
        }

        return Dialect.EmptyPayload;
    }

    private static DateTimeOffset? LostAt(StationRow station, TransactionRow row)
    {
        if (row.Meter.Standstill is { Cause: StandstillCause.Finishing } finishing)
        {
            return finishing.Since + WaitForStop;
        }

        var heardAt = row.Meter.HeardAt ?? row.ReceivedAt;
        if (row.TransactionId == TransactionRecovery.NoTransaction)
        {
            return heardAt + WaitForReading;
        }

        // A connector that is out of order holds no room, and cannot be expected to report.
        var isUnheardSinceBoot = station.BootedAt > heardAt && !ConnectorStatuses.IsOutOfOrder(row);
        return isUnheardSinceBoot ? station.BootedAt + WaitAfterBoot(row) : null;
    }

    /// <summary>Long enough for two readings at the pace that the transaction has kept.</summary>
    private static TimeSpan WaitAfterBoot(TransactionRow row)
    {
        var twoReadings = (row.Meter.Interval * 2) ?? WaitForReading;
        return TimeSpan.FromTicks(Math.Clamp(twoReadings.Ticks, WaitForStop.Ticks, WaitForReading.Ticks));
    }

    /// <summary>A car's pause is reported once, perhaps before the planner can tell it from a car that is waking.</summary>
    private static DateTimeOffset? RepeatAt(TransactionRow row)
    {
        if (row.Announcements == 0 || row.Meter.Standstill is not { Cause: StandstillCause.SuspendedByCar } pause)
        {
            return null;
        }

        var first = pause.Since + AfterWaking;
        return row.NewestEventAt < first ? first : row.NewestEventAt + RepeatEvery;
    }
}
