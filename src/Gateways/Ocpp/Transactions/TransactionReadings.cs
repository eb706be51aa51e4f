using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Metering;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Transactions;

/// <summary>
/// Records what a charger measures while a transaction runs: energy, power, state of charge and phases in use.
/// </summary>
public sealed class TransactionReadings(TransactionLog log)
{
    // A charger registered for one phase may be wired for three, and that draw must count. More than this is a fault of
    // the meter.
    private const double MostTimesRating = 3.5;

    // A car that is ramping up or topping off says little about its phases, and an idle phase still shows a trace.
    private const double ChargingAmps = 5;
    private const double CarryingAmps = 1;

    // Many chargers stamp whole seconds.
    private static readonly TimeSpan SameMoment = TimeSpan.FromSeconds(1);

    private readonly EnergyRegister _register = new(log.Charger.MaxPower);
    private readonly OfferedCurrents _currents = new(log);

    private double MaxPlausibleWatts => log.Charger.MaxPower.Kilowatts * 1000 * MostTimesRating;

    /// <summary>Takes the register's value at the start, which may come after the transaction has ended.</summary>
    public void RecordStart(TransactionRow row, double? startWh)
    {
        if (startWh is null)
        {
            return;
        }

        var before = row.Meter;
        row.Meter = _register.Begin(before, new(startWh.Value, row.StartedAt));
        if (row.EndedAt is { } end && row.Meter != before)
        {
            log.Sessions.AnnounceEnd(row, end);
        }
    }

    /// <summary>Only readings newer than all before them change what the session is taken to be doing now.</summary>
    public void Record(TransactionRow row, IReadOnlyList<MeterSample> readings)
    {
        ChargerClock.Observe(row, readings.Max(reading => reading.Stamp), log.Now);
        if (!row.Meter.IsFoundRunning && ChargerClock.LaterStart(row) is { } start)
        {
            row.StartedAt = start;
            log.Sessions.CorrectStart(row);
        }

        SilentTransactions.NoteSignOfLife(log, row, readings.Max(reading => reading.Stamp));
        if (readings.Any(reading => reading.RegisterWh is not null))
        {
            row.Meter = row.Meter with { Interval = log.Now - row.Meter.Last?.At };
        }

        var wattsPerAmpBefore = log.SupplyOf(row).WattsPerAmp;
        var deliveredBefore = row.Meter.DeliveredWh;
        LatestValues? latest = null;
        foreach (var reading in readings)
        {
            latest = RecordOne(row, reading, latest);
        }

        if (latest is not { } update)
        {
            return;
        }

        if (row.EndedAt is { } end && row.Meter.DeliveredWh != deliveredBefore)
        {
            log.Sessions.AnnounceEnd(row, end);
            return;
        }

        // Where our conversion held the car back, the planner would take its power for its choice, and offer it less.
        var offer = log.StoredSessions.GetValueOrDefault(row.SessionId)?.Followed.At(update.At);
        var wasHeldBack = log.SupplyOf(row).WattsPerAmp < wattsPerAmpBefore && update.Watts < offer?.Kilowatts * 1000;
        var isWaking = IsIdle(update.Watts) && ConnectorStatuses.MayBeWaking(row, update.At);
        Announce(row, wasHeldBack || isWaking ? update with { Watts = null } : update);

        if (row is { TransactionId: TransactionRecovery.NoTransaction, EndedAt: null } && IsIdle(update.Watts))
        {
            log.End(row, update.At);
        }
    }

    public void RecordNoPower(TransactionRow row, DateTimeOffset at)
    {
        if (IsNewest(row, at))
        {
            log.Sessions.AnnounceUpdate(row, at, message => message with { PowerKw = 0 });
        }
    }

    private static bool IsNewest(TransactionRow row, DateTimeOffset at) => at >= row.NewestEventAt - SameMoment;

    private static bool IsIdle(double? watts) => watts is { } known && Meters.IsIdle(Power.FromKilowatts(known / 1000));

    /// <summary>The time since which a reading shows the car to draw, or null if it does not.</summary>
    private static DateTimeOffset? DrawsSince(
        RegisterState before,
        RegisterState after,
        double? watts,
        DateTimeOffset at
    )
    {
        if (watts is not null)
        {
            return IsIdle(watts) ? null : at;
        }

        var since = (before.Last ?? before.Start)?.At;
        var meanWatts = (after.DeliveredWh - before.DeliveredWh) / (at - since)?.TotalHours;
        return at > since && !IsIdle(meanWatts) ? since : null;
    }

    private void Announce(TransactionRow row, LatestValues update)
    {
        if (update is { HasEnergy: false, Watts: null, SocPercent: null })
        {
            return;
        }

        log.Sessions.AnnounceUpdate(row, update.At, message =>
            message with
            {
                DeliveredKwh = update.HasEnergy ? EnergyRegister.DeliveredKwh(row.Meter) : null,
                PowerKw = update.Watts / 1000,
                SocPercent = update.SocPercent,
            }
        );
    }

    private LatestValues? RecordOne(TransactionRow row, MeterSample reading, LatestValues? latest)
    {
        var at = log.TimeOf(reading.Stamp, row);
        var before = row.Meter;
        var watts = WattsOf(reading, row);
        RecordStart(row, reading.BeginWh);
        if (watts is not null)
        {
            row.Meter = EnergyRegister.NotePower(row.Meter, watts.Value, reading.Stamp ?? at);
        }

        if (reading.RegisterWh is { } registerWh)
        {
            row.Meter = _register.Advance(row.Meter, new(registerWh, at), reading.Stamp);
        }

        if (!IsNewest(row, at) && row.Meter.DeliveredWh == before.DeliveredWh)
        {
            return latest;
        }

        var hasEnergy = latest?.HasEnergy == true || !ReferenceEquals(row.Meter.Last, before.Last);
        if (row.EndedAt is null && DrawsSince(before, row.Meter, watts, at) is { } since)
        {
            log.Statuses.SeeDraw(row, since);
            log.Sessions.Admit(row, isDrawing: true);
        }

        if (!CountPhases(row, reading))
        {
            CompareWithOffer(row, reading, hasRisen: row.Meter.DeliveredWh > before.DeliveredWh, at);
        }

        return new(at, hasEnergy, watts ?? latest?.Watts, reading.SocPercent ?? latest?.SocPercent);
    }

    private void CompareWithOffer(TransactionRow row, MeterSample reading, bool hasRisen, DateTimeOffset at)
    {
        if (reading.PowerW <= MaxPlausibleWatts)
        {
            _currents.ComparePower(row, reading.PowerW.Value, reading.Amps, at);
        }
        else if (reading.RegisterWh is not null && row.Meter.Suspect is null)
        {
            _currents.CompareEnergy(row, hasRisen, at);
        }
    }

    /// <returns>Whether the reading has currents that tell of the phases, so that nothing need be inferred.</returns>
    private bool CountPhases(TransactionRow row, MeterSample reading)
    {
        if (log.SupplyOf(row).Phases is null)
        {
            return false;
        }

        var amps = reading.PhaseAmps;
        var volts = (double)log.Settings.Volts;
        if (amps.Count == 0 || amps.Max() < ChargingAmps || amps.Sum() * volts > MaxPlausibleWatts)
        {
            return amps.Count == 3;
        }

        // Some chargers report one phase's current only, and then the power tells of the others.
        var byPower =
            reading.PowerW <= MaxPlausibleWatts ? (int)Math.Round(reading.PowerW.Value / (amps.Max() * volts)) : 0;
        if (amps.Count < 3 && byPower == 0)
        {
            return false;
        }

        var byCurrent = amps.Count(current => current > CarryingAmps);
        log.Cars.UsePhases(row, Math.Clamp(byPower, byCurrent, 3));
        return true;
    }

    private double? WattsOf(MeterSample reading, TransactionRow row)
    {
        var supply = log.SupplyOf(row);
        var amps = reading.PhaseAmps.Count > 0 ? reading.PhaseAmps.Sum() : reading.Amps * supply.Phases;
        if (reading.PhaseAmps.Count == 1 && row.Meter.Conversion?.WattsPerAmp is not null)
        {
            // Only one phase is measured, and the energy has shown how many there are.
            amps *= supply.Phases;
        }

        var watts = reading.PowerW ?? (supply.Phases is null ? null : amps * (double)supply.Volts);
        if (watts > MaxPlausibleWatts)
        {
            log.Remarks.Add(
                FormattableString.Invariant(
                    $"A reading of {watts / 1000:0.#} kW is ignored: the rating is {log.Charger.MaxPower}."
                )
            );
            return null;
        }

        return watts;
    }

    /// <summary>The newest value of each kind among one call's readings.</summary>
    private readonly record struct LatestValues(DateTimeOffset At, bool HasEnergy, double? Watts, double? SocPercent);
}
