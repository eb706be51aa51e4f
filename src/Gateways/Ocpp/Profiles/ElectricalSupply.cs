using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Profiles;

/// <summary>How power reaches one car, or any car where no transaction is given.</summary>
/// <param name="Phases">Null for direct current.</param>
public sealed record ElectricalSupply(int? Phases, decimal Volts, decimal MinAmps, Power MaxPower)
{
    /// <summary>Until a battery has shown its voltage, this turns power into a current that is safe for all.</summary>
    public const decimal HighestBatteryVolts = 1000;

    public decimal WattsPerAmp => Volts * (Phases ?? 1);

    public Power MinPower => Power.Min(MaxPower, new((long)(MinAmps * WattsPerAmp * 1000)));

    public static ElectricalSupply Of(ChargerRecord charger, TransactionRow? transaction, OcppSettings settings)
    {
        var rating = charger.MaxPower;
        var needs = transaction?.Needs;
        var learnt = (decimal?)transaction?.Meter.Conversion?.WattsPerAmp;
        if (
            needs?.IsDirectCurrent
            ?? settings.OverrideFor(charger.ChargerId).DirectCurrent
            ?? charger.LooksDirectCurrent()
        )
        {
            return new(null, learnt ?? HighestBatteryVolts, 0, needs?.Cap(rating) ?? rating);
        }

        // Until the car shows otherwise it may use every phase, so the current is set low enough for that.
        var wired = WiredPhases(charger, settings);
        var phases = transaction?.Phases ?? wired;
        var volts = settings.Volts;
        if (learnt is { } wattsPerAmp)
        {
            phases = Math.Clamp((int)Math.Ceiling(wattsPerAmp / settings.Volts - 0.01m), 1, 3);
            volts = decimal.Round(wattsPerAmp / phases, 3);
        }

        var reach =
            phases >= wired || charger.MayBeWiredForOnePhase() ? rating : new(rating.Milliwatts * phases / wired);
        return new(
            phases,
            volts,
            Math.Max(settings.MinAmps, (decimal)(needs?.MinAmps ?? 0)),
            needs?.Cap(reach) ?? reach
        );
    }

    public static int WiredPhases(ChargerRecord charger, OcppSettings settings)
    {
        var tooWeakForThree = (decimal)charger.MaxPower.Kilowatts * 1000 < 3 * settings.Volts * settings.MinAmps;
        return charger.Phases ?? (tooWeakForThree ? 1 : 3);
    }
}
