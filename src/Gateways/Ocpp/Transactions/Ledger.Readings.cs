using Aggregator.Contracts;
using Aggregator.Gateways.Ocpp.Metering;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Transactions;

// What a charger says while a transaction runs: meter readings, pauses, phases and the car's needs.
public sealed partial record Ledger
{
    // A charger registered for one phase may be wired for three, and that draw must count. More than this is a fault of the meter.
    private const double AbsurdOverRating = 3.5;

    // A car that is ramping up or topping off says little about its phases, and an idle phase still shows a trace.
    private const double ChargingAmps = 5;
    private const double CarryingAmps = 1;

    // Many chargers stamp whole seconds.
    private static readonly TimeSpan SameMoment = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan SameLag = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LastingLag = TimeSpan.FromSeconds(20);

    private Meter Meter => new(Charger.MaxPower);

    private double AbsurdWatts => Charger.MaxPower.Kilowatts * 1000 * AbsurdOverRating;

    public void Begin(TransactionRow row, double? startWh)
    {
        var before = row.Meter;
        row.Meter = startWh is { } start ? Meter.Begin(before, new(start, row.StartedAt)) : before;
        if (row.EndedAt is { } end && row.Meter != before)
        {
            AnnounceEnd(row, end);
        }
    }

    /// <summary>Books readings. Only those newer than all before them change what the session is taken to be doing now.</summary>
    public void Read(TransactionRow row, IReadOnlyList<MeterSample> readings)
    {
        WatchClock(row, readings.Max(reading => reading.Stamp));
        var (deliveredBefore, hasEnergy) = (row.Meter.DeliveredWh, false);
        (DateTimeOffset At, double? Watts, double? SocPercent)? newest = null;
        foreach (var reading in readings)
        {
            var at = TimeOf(reading.Stamp, row);
            var before = row.Meter;
            var watts = WattsOf(reading, row);
            Begin(row, reading.BeginWh);
            row.Meter = watts is { } drawn ? Metering.Meter.Draw(row.Meter, drawn, reading.Stamp ?? at) : row.Meter;
            row.Meter = reading.RegisterWh is { } register
                ? Meter.Advance(row.Meter, new(register, at), reading.Stamp)
                : row.Meter;
            if (at >= row.NewestEventAt - SameMoment || row.Meter.DeliveredWh != before.DeliveredWh)
            {
                hasEnergy |= !ReferenceEquals(row.Meter.Last, before.Last);
                newest = (at, watts ?? newest?.Watts, reading.SocPercent ?? newest?.SocPercent);
                CountPhases(row, reading);
            }
        }

        if (newest is not { } update)
        {
            return;
        }

        if (row.EndedAt is { } end && row.Meter.DeliveredWh != deliveredBefore)
        {
            AnnounceEnd(row, end);
        }
        else if (hasEnergy || update.Watts is not null || update.SocPercent is not null)
        {
            Update(row, update.At, message =>
                message with
                {
                    DeliveredKwh = hasEnergy ? DeliveredKwh(row) : null,
                    PowerKw = update.Watts / 1000,
                    SocPercent = update.SocPercent,
                }
            );
        }
    }

    /// <summary>The car or the charger has paused. Whether the car is full is for the planner to tell, which knows what it was offered.</summary>
    public void Pause(TransactionRow? row, DateTimeOffset? stamp)
    {
        if (row is not null && TimeOf(stamp, row) >= row.NewestEventAt - SameMoment)
        {
            Update(row, TimeOf(stamp, row), message => message with { PowerKw = 0 });
        }
    }

    /// <summary>The count only grows: a car that has used three phases may do so again at any moment.</summary>
    public void UsePhases(TransactionRow row, int? phases)
    {
        if (phases is >= 1 and <= 3 && !(phases <= row.Phases))
        {
            Resupply(row, () => row.Phases = phases);
        }
    }

    /// <param name="energyWh">What the car still wants.</param>
    public void Need(
        TransactionRow row,
        CarNeeds needs,
        double? energyWh,
        DateTimeOffset? departure,
        double? socPercent
    )
    {
        Resupply(row, () => row.Needs = needs);
        NeedsSteering = true;
        var total = (row.Meter.DeliveredWh + energyWh) / 1000;
        var leaves = departure > Now && departure < Now + LongestOffline ? departure : null;
        if (total is not null || leaves is not null || socPercent is not null)
        {
            Update(row, Now, message =>
                message with
                {
                    MinEnergyKwh = total,
                    MaxEnergyKwh = total,
                    Departure = leaves,
                    SocPercent = socPercent,
                }
            );
        }
    }

    private static double? DeliveredKwh(TransactionRow row) =>
        row.Meter is { Last: null, Stop: null } or { Last: null, IsStartAssumed: true }
            ? null
            : Math.Round(row.Meter.DeliveredWh / 1000, 6);

    private void Update(TransactionRow row, DateTimeOffset at, Func<SessionUpdated, SessionUpdated> fill)
    {
        if (row is { Announcements: > 0, EndedAt: null })
        {
            Messages.Add(fill(new() { OccurredAt = NextEventAt(row, at), SessionId = row.SessionId }));
        }
    }

    // Taken at its word, a slow clock would date every reading back, and the energy since then would be counted twice.
    private void WatchClock(TransactionRow row, DateTimeOffset? newestStamp)
    {
        if (Now - newestStamp is not { } lag)
        {
            return;
        }

        var clock = row.Meter.Clock
            ?? new(row.ReceivedAt - row.StartStamp ?? TimeSpan.Zero, row.ReceivedAt, TimeSpan.Zero);
        row.Meter = row.Meter with
        {
            Clock =
                (lag - clock.Lag).Duration() > SameLag ? clock with { Lag = lag, Since = Now }
                : Now - clock.Since >= LastingLag ? clock with { Error = clock.Lag }
                : clock,
        };
    }

    private void Resupply(TransactionRow row, Action change)
    {
        var before = Supply.Of(Charger, row, Settings);
        change();
        if (Supply.Of(Charger, row, Settings) != before)
        {
            Reannounce(row);
        }
    }

    private void CountPhases(TransactionRow row, MeterSample reading)
    {
        if (
            reading.PhaseAmps is not [_, ..] amps
            || amps.Max() < ChargingAmps
            || amps.Sum() * (double)Settings.Volts > AbsurdWatts
        )
        {
            return;
        }

        // Some chargers report one phase's current only, and then the power tells of the others.
        var byPower =
            reading.PowerW <= AbsurdWatts
                ? (int)Math.Round(reading.PowerW.Value / (amps.Max() * (double)Settings.Volts))
                : 0;
        if (amps.Count == 3 || byPower > 0)
        {
            UsePhases(row, Math.Clamp(byPower, amps.Count(current => current > CarryingAmps), 3));
        }
    }

    private double? WattsOf(MeterSample reading, TransactionRow row)
    {
        var supply = Supply.Of(Charger, row, Settings);
        var amps = reading.PhaseAmps.Count > 0 ? reading.PhaseAmps.Sum() : reading.Amps * supply.Phases;
        var watts = reading.PowerW ?? (supply.Phases is null ? null : amps * (double)supply.Volts);
        if (watts > AbsurdWatts)
        {
            Remarks.Add(
                FormattableString.Invariant(
                    $"A reading of {watts / 1000:0.#} kW is ignored: the rating is {Charger.MaxPower}."
                )
            );
            return null;
        }

        return watts;
    }
}
