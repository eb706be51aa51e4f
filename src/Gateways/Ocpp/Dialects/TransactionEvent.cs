using Aggregator.Domain;
using Aggregator.Gateways.Ocpp.Metering;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Dialects;

/// <summary>
/// An OCPP 2.0.1 transaction event. Events come late, twice and out of order, so each adds the facts that it alone has,
/// only the newest moves the live state, and none reopens a transaction.
/// </summary>
public sealed record TransactionEvent(string TransactionId, string? Type, DateTimeOffset? Stamp)
{
    public int? Sequence { get; init; }

    public bool WasOffline { get; init; }

    public int? Evse { get; init; }

    public int? Plug { get; init; }

    public string? Tag { get; init; }

    /// <summary>The charger let the car start without asking who drives it, so any tag is made up.</summary>
    public bool IsAnonymous { get; init; }

    public string? ChargingState { get; init; }

    public int? Phases { get; init; }

    public IReadOnlyList<MeterSample> Readings { get; init; } = [];

    private bool IsStart => Type == "Started";

    public void Book(Ledger ledger)
    {
        var row = Resolve(ledger);
        var isNewest = !(Sequence <= row.Sequence);
        row.Sequence = isNewest ? Sequence ?? row.Sequence : row.Sequence;
        row.Plug ??= Plug;
        row.IsAllowed |= ledger.Settings.Allows(Tag);
        ledger.Identify(row, IsAnonymous || Type == "Ended" ? null : Tag);
        row.IsPluggedIn |= ChargingState is not (null or "Idle");
        if (IsStart && row.StartStamp is null)
        {
            row.StartStamp = Stamp;
            row.StartedAt = row.Announcements == 0 ? Times.Min(row.StartedAt, ledger.TimeOf(Stamp)) : row.StartedAt;
        }

        var firstRegister = IsStart
            ? Readings.Select(reading => reading.RegisterWh).FirstOrDefault(value => value is not null)
            : null;
        ledger.Begin(
            row,
            Readings.Select(reading => reading.BeginWh).FirstOrDefault(value => value is not null) ?? firstRegister
        );
        if (Type == "Ended")
        {
            // The last event may repeat every sample of the transaction, of which only the last is news.
            row.EndStamp ??= Stamp;
            ledger.End(
                row,
                ledger.TimeOf(Stamp, row),
                Readings.Select(reading => reading.RegisterWh).LastOrDefault(value => value is not null)
            );
        }

        Place(ledger, row);
        ledger.Admit(row);
        if (isNewest && Type != "Ended")
        {
            ledger.UsePhases(row, ChargingState is null or "Charging" ? Phases : null);
            ledger.Read(row, Readings);
            ledger.Pause(ChargingState is "SuspendedEV" or "SuspendedEVSE" ? row : null, Stamp);
        }
    }

    // An id names a new transaction only when it starts at another time and the charger has rebooted since.
    private TransactionRow Resolve(Ledger ledger)
    {
        var key = FormattableString.Invariant($"{TransactionId} {(IsStart ? Stamp : null):O}");
        var known = ledger.Latest(TransactionId);
        if (known is not null && IsStart)
        {
            var repeated = ledger.Rows.Find(row => row.TransactionId == TransactionId && row.StartStamp == Stamp);
            var isReused =
                ledger.Station.BootedAt >= known.ReceivedAt && (known.StartStamp is not null || Stamp > known.EndStamp);
            if (repeated is not null || !isReused)
            {
                return repeated ?? known;
            }

            ledger.End(known, ledger.TimeOf(Stamp));
            known = null;
        }

        return known ?? ledger.Open(key, TransactionId, Stamp);
    }

    private void Place(Ledger ledger, TransactionRow row)
    {
        if (row.Connector is not null || Evse is not { } evse)
        {
            return;
        }

        // A replay of an earlier transaction must not push out the one that runs there now.
        if (WasOffline && ledger.LiveOn(evse) is { } running && Stamp < running.StartStamp)
        {
            ledger.End(row, running.StartedAt);
        }

        ledger.Place(row, evse);
    }
}
