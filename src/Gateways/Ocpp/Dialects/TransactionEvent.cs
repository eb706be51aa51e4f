using Aggregator.Domain;
using Aggregator.Gateways.Ocpp.Metering;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Dialects;

/// <summary>
/// An OCPP 2.0.1 transaction event. Events come late, twice and out of order, so each adds the facts that it alone has,
/// and only the newest moves the live state.
/// </summary>
internal sealed record TransactionEvent(string TransactionId, string? Type, DateTimeOffset? Stamp)
{
    public int? Sequence { get; init; }

    public bool WasOffline { get; init; }

    /// <summary>The stamp came without an offset.</summary>
    public bool MayBeLocalTime { get; init; }

    public int? Evse { get; init; }

    public int? Plug { get; init; }

    public string? Tag { get; init; }

    /// <summary>The charger let the car start without asking who drives it, so any tag is made up.</summary>
    public bool IsAnonymous { get; init; }

    public string? ChargingState { get; init; }

    public int? Phases { get; init; }

    public IReadOnlyList<MeterSample> Readings { get; init; } = [];

    private bool IsStart => Type == "Started";

    public void Apply(TransactionLog transactions)
    {
        var row = Resolve(transactions);
        var isNewest = !(Sequence <= row.Sequence);
        if (isNewest && Type == "Updated")
        {
            row = transactions.Recovery.Resume(row, Readings, Stamp);
        }

        row.Sequence = isNewest ? Sequence ?? row.Sequence : row.Sequence;
        row.Plug ??= Plug;
        if (!row.IsAllowed && Tag is not null && transactions.Allows(Tag))
        {
            row.IsAllowed = true;
            transactions.Sessions.CorrectStart(row);
        }

        transactions.Identify(row, IsAnonymous || Type == "Ended" ? null : Tag);
        row.IsPluggedIn |= ChargingState is not (null or "Idle");
        if (IsStart && row.StartStamp is null)
        {
            row.StartStamp = Stamp;
            row.StartedAt =
                row.Announcements == 0 ? Times.Min(row.StartedAt, transactions.TimeOf(Stamp, row)) : row.StartedAt;
        }

        var firstRegister = IsStart
            ? Readings.Select(reading => reading.RegisterWh).FirstOrDefault(value => value is not null)
            : null;
        transactions.Readings.RecordStart(
            row,
            Readings.Select(reading => reading.BeginWh).FirstOrDefault(value => value is not null) ?? firstRegister
        );
        if (Type == "Ended")
        {
            // The last event may repeat every sample of the transaction, of which only the last is news.
            row.EndStamp ??= Stamp;
            transactions.End(
                row,
                transactions.TimeOf(Stamp, row),
                Readings.Select(reading => reading.RegisterWh).LastOrDefault(value => value is not null)
            );
        }

        Place(transactions, row);
        transactions.Sessions.Admit(row);
        if (isNewest && Type != "Ended")
        {
            transactions.Cars.UsePhases(row, ChargingState is null or "Charging" ? Phases : null);
            transactions.Readings.Record(row, Readings);
            transactions.Statuses.RecordChargingState(row, ChargingState, Stamp);
        }
    }

    // An id names a new transaction only when it starts at another time and the charger has rebooted since.
    private TransactionRow Resolve(TransactionLog transactions)
    {
        var key = FormattableString.Invariant($"{TransactionId} {(IsStart ? Stamp : null):O}");
        var known = transactions.Latest(TransactionId);
        if (known is not null && IsStart)
        {
            var repeated = transactions.Rows.Find(row => row.TransactionId == TransactionId && row.StartStamp == Stamp);
            var isReused =
                transactions.Station.BootedAt >= known.ReceivedAt
                && (known.StartStamp is not null || Stamp > known.EndStamp);
            if (repeated is not null || !isReused)
            {
                return repeated ?? known;
            }

            transactions.End(known, transactions.TimeOf(Stamp));
            known = null;
        }

        return known ?? transactions.Open(key, TransactionId, Stamp, MayBeLocalTime && !WasOffline);
    }

    /// <summary>
    /// Only a transaction's first event names its EVSE, and that may have gone to another server or been lost in a
    /// restore. At a station with one EVSE, a live event can mean no other.
    /// </summary>
    private int? OnlyEvse(TransactionLog transactions, TransactionRow row)
    {
        var isUnderWay = Type == "Updated" && !WasOffline && row is { StartStamp: null, EndedAt: null };
        if (!isUnderWay || transactions.Station.Connectors > 1)
        {
            return null;
        }

        row.Meter = row.Meter with { IsFoundRunning = true };
        return 1;
    }

    private void Place(TransactionLog transactions, TransactionRow row)
    {
        if (row.Connector is not null || (Evse ?? OnlyEvse(transactions, row)) is not { } evse)
        {
            return;
        }

        // A replay of an earlier transaction must not push out the one that runs there now.
        if (WasOffline && transactions.LiveOn(evse) is { } running && Stamp < running.StartStamp)
        {
            transactions.End(row, running.StartedAt);
        }

        transactions.Place(row, evse);
    }
}
