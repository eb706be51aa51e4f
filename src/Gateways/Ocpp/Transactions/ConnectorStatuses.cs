using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Transactions;

/// <summary>What a connector's status means for its session. The statuses are named as in OCPP.</summary>
public sealed class ConnectorStatuses(TransactionLog log)
{
    public const string FaultedAlert = "charger-faulted";

    private const int LongestCode = 50;

    /// <param name="connector">Null or 0 for the whole station.</param>
    public void ReportFault(int? connector, string? code)
    {
        var place = connector > 0 ? $" at connector {connector}" : "";
        var printable = string.Concat((code ?? "").Where(letter => !char.IsControl(letter)).Take(LongestCode));
        var cause = printable is "" or "NoError" ? "" : $": {printable}";
        var detail = $"Charger {log.Charger.ChargerId} reports a fault{place}{cause}.";
        log.Remarks.Add($"It reports a fault{place}{cause}.");
        log.Alerts.Add(new(FaultedAlert, log.Now, detail, log.Charger.FeederId, log.LiveOn(connector)?.SessionId));
    }

    public void Record(int connector, string? status, DateTimeOffset? stamp)
    {
        // After a reboot, a connector is also occupied by a car whose transaction is lost.
        var hasBootedSinceEnd = log.Rows.Exists(ended =>
            ended.Connector == connector && log.Station.BootedAt > ended.EndedAt
        );
        var showsTransaction =
            status is "Charging" or "SuspendedEV" or "SuspendedEVSE" || (status == "Occupied" && !hasBootedSinceEnd);
        var row = log.LiveOn(connector) ?? (showsTransaction ? log.Recovery.ResumeOn(connector, stamp) : null);
        if (row is null)
        {
            return;
        }

        var hasRebooted = log.Station.BootedAt > row.ReceivedAt;
        switch (status)
        {
            case "Available":
            case "Preparing" or "Finishing" or "Reserved" when hasRebooted:
                log.Vacate(row, stamp);
                break;
            case "Finishing":
            case "Preparing" when IsOutOfOrder(row):
                // The stop is about to come, with the last readings before it.
                SetStandstill(row, StandstillCause.Finishing);
                break;
            case "Faulted" or "Unavailable":
                SetStandstill(row, StandstillCause.OutOfOrder);
                break;
            case "Occupied" or "Charging" or "SuspendedEV" or "SuspendedEVSE":
                if (IsOutOfOrder(row))
                {
                    SetStandstill(row, null);
                }

                RecordChargingState(row, status, stamp);
                break;
        }
    }

    /// <summary>
    /// A pause is a reading of no power, by which the planner can tell a full car. That must not follow from a pause
    /// that the charger chose under an offer.
    /// </summary>
    public void RecordChargingState(TransactionRow row, string? state, DateTimeOffset? stamp)
    {
        if (state is not ("Charging" or "SuspendedEV" or "SuspendedEVSE"))
        {
            return;
        }

        SilentTransactions.NoteSignOfLife(log, row, stamp);
        if (!IsOutOfOrder(row))
        {
            SetStandstill(row, state == "SuspendedEV" ? StandstillCause.SuspendedByCar : null);
        }

        var at = log.TimeOf(stamp, row);
        var isOffered = log.StoredSessions.GetValueOrDefault(row.SessionId)?.Followed.At(at) > Power.Zero;
        if (state == "SuspendedEVSE" && isOffered)
        {
            row.Meter = row.Meter with { WithheldAt = at };
        }
        else if (state == "SuspendedEVSE" || (state == "SuspendedEV" && !MayBeWaking(row, at)))
        {
            log.Readings.RecordNoPower(row, at);
        }
    }

    /// <summary>The meter has shown the car to draw since a time, whatever the status said before.</summary>
    public void SeeDraw(TransactionRow row, DateTimeOffset since)
    {
        if (since > row.Meter.Standstill?.Since + Meters.Reaction)
        {
            SetStandstill(row, null);
        }
    }

    public void SetStandstill(TransactionRow row, StandstillCause? cause)
    {
        if (cause == row.Meter.Standstill?.Cause)
        {
            return;
        }

        var wasOutOfOrder = IsOutOfOrder(row);
        row.Meter = row.Meter with { Standstill = cause is { } known ? new(known, log.Now) : null };
        log.ReviewProfiles();
        if (wasOutOfOrder != IsOutOfOrder(row))
        {
            log.Sessions.CorrectStart(row);
        }
    }

    /// <summary>
    /// The planner knows nothing of the charger's own pause, and would take a waking car for a full one.
    /// </summary>
    public static bool MayBeWaking(TransactionRow row, DateTimeOffset at) => at < row.Meter.WithheldAt + Meters.Waking;

    public static bool IsOutOfOrder(TransactionRow row) => row.Meter.Standstill?.Cause == StandstillCause.OutOfOrder;
}
