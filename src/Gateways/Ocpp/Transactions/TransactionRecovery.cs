using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Metering;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Transactions;

/// <summary>
/// Finds a session for readings that have none, because what a charger draws must count against its feeder. A session
/// that has ended is never opened again: a new one takes its place.
/// </summary>
public sealed class TransactionRecovery(TransactionLog log)
{
    /// <summary>The id of a row that stands for a draw outside any transaction.</summary>
    public const string NoTransaction = "";

    // The last reading of a transaction may be stamped a moment after the status that ended it.
    private static readonly TimeSpan LastReadingLag = TimeSpan.FromSeconds(5);

    private const double ChargingWatts = 1000;

    /// <summary>Ends the transactions whose sessions were ended by a message, or by the service.</summary>
    public void FollowEndedSessions()
    {
        foreach (var row in log.Live.ToList())
        {
            row.EndedAt = log.StoredSessions.GetValueOrDefault(row.SessionId)?.Record.EndedAt;
        }
    }

    /// <summary>The row for news of a transaction: its own, or a new one if it goes on after its end.</summary>
    public TransactionRow Resume(TransactionRow row, IReadOnlyList<MeterSample> readings, DateTimeOffset? stamp)
    {
        var sinceEnd = log.TimeOf(stamp, row) - row.EndedAt;
        var hasPower = readings is [.., { PowerW: >= ChargingWatts }];
        var hasRisen = readings is [.., var last] && last.RegisterWh > (row.Meter.Last ?? row.Meter.Start)?.Wh;
        var goesOn = IsStopped(row)
            ? hasPower && stamp - row.EndStamp > LastReadingLag && sinceEnd > TimeSpan.Zero
            : sinceEnd > (hasPower || hasRisen ? TimeSpan.Zero : LastReadingLag);
        return goesOn && row.Connector is not null && log.LiveOn(row.Connector) is null ? Replace(row) : row;
    }

    /// <summary>A status shows a transaction on a connector whose session has lately ended without a stop.</summary>
    public TransactionRow? ResumeOn(int connector, DateTimeOffset? stamp)
    {
        if (LastOn(connector) is not { TransactionId: not NoTransaction } last || IsStopped(last))
        {
            return null;
        }

        return log.TimeOf(stamp, last) >= last.EndedAt ? Replace(last) : null;
    }

    /// <summary>The row for readings that name no transaction, if they call for one.</summary>
    public TransactionRow? ForConnector(int? connector, IReadOnlyList<MeterSample> readings)
    {
        var live = log.LiveOn(connector);
        if (live is not null || connector is not { } place || readings is not [.., var newest])
        {
            return live;
        }

        var last = LastOn(place);
        var hasPower = newest.PowerW >= ChargingWatts;
        if (last is { TransactionId: not NoTransaction } && !IsStopped(last))
        {
            // An idle connector may send readings too, so only a draw shows that the car is still there.
            var hasRisenSinceEnd = newest.RegisterWh > last.Meter.Last?.Wh && last.Meter.Last?.At > last.EndedAt;
            return hasPower || hasRisenSinceEnd ? Resume(last, readings, newest.Stamp) : last;
        }

        if (!hasPower || log.TimeOf(newest.Stamp, last) <= last?.EndedAt + LastReadingLag)
        {
            return null;
        }

        log.Remarks.Add($"Connector {place} draws power outside any transaction. That counts against its feeder.");
        var row = log.Open(FormattableString.Invariant($"draw {place} {log.Now:O}"), NoTransaction, newest.Stamp);
        row.IsAllowed = false;
        return PlaceRunning(row, place);
    }

    /// <summary>
    /// The row for readings of a transaction that began under another server, or after the backup that was restored.
    /// Without a session of its own, its car would be held to the default profile for good.
    /// </summary>
    public TransactionRow? Adopt(string transactionId, int? connector, IReadOnlyList<MeterSample> readings)
    {
        if (connector is not { } place || readings is not [var first, ..])
        {
            return null;
        }

        // Queued readings of an earlier transaction must not push out the one that runs there now.
        if (log.LiveOn(place) is { } running && log.TimeOf(first.Stamp, running) <= running.NewestEventAt)
        {
            return null;
        }

        return PlaceRunning(log.Open($"adopted {transactionId}", transactionId, first.Stamp), place);
    }

    private static bool IsStopped(TransactionRow row) => row.EndStamp is not null || row.Meter.Stop is not null;

    private TransactionRow? LastOn(int connector) =>
        log.Rows.Where(row => row.Connector == connector).MaxBy(row => row.EndedAt);

    private TransactionRow PlaceRunning(TransactionRow row, int connector)
    {
        row.IsPluggedIn = true;
        row.Meter = row.Meter with { IsFoundRunning = true };
        log.Place(row, connector);
        log.Sessions.Admit(row);
        return row;
    }

    private TransactionRow Replace(TransactionRow ended)
    {
        var meter = ended.Meter;
        var countedUntil = meter.Stop ?? meter.Last ?? meter.Start;
        var row = log.Open($"resumed {ended.SessionId}", ended.TransactionId, countedUntil?.At ?? ended.EndedAt);
        row.StartStamp = ended.StartStamp;
        row.Plug = ended.Plug;
        row.Sequence = ended.Sequence;
        row.TagDigest = ended.TagDigest;
        row.DriverId = ended.DriverId;
        row.IsAllowed = ended.IsAllowed;
        row.Phases = ended.Phases;
        row.Needs = ended.Needs;
        row.Meter = new()
        {
            Start = countedUntil,
            Last = meter.Stop is null ? meter.Last : null,
            Scale = meter.Stop is null ? meter.Scale : 1,
            Clock = meter.Clock,
            Conversion = meter.Conversion is { } conversion ? conversion with { MeanFrom = null } : null,
        };
        PlaceRunning(row, ended.Connector.GetValueOrDefault());
        log.Remarks.Add($"Transaction {row.TransactionId} goes on after its end, as session {row.SessionId}.");
        if (log.StoredSessions.GetValueOrDefault(ended.SessionId) is { } session)
        {
            CarryOverNeeds(session.Record, row, meter.DeliveredWh / 1000);
        }

        return row;
    }

    private void CarryOverNeeds(SessionRecord ended, TransactionRow row, double deliveredKwh)
    {
        var leastKwh = Rest(ended.MinEnergy);
        var mostKwh = Rest(ended.MaxEnergy);
        log.Sessions.AnnounceUpdate(row, row.StartedAt, message =>
            message with
            {
                Departure = ended.Departure,
                MinEnergyKwh = mostKwh < leastKwh ? mostKwh : leastKwh,
                MaxEnergyKwh = mostKwh,
                Priority = ended.Priority,
                NeverPause = ended.NeverPause,
                ChargeNow = ended.ChargeNow,
            }
        );

        double? Rest(Energy? total) => total is { } stated ? Math.Max(0, stated.KilowattHours - deliveredKwh) : null;
    }
}
