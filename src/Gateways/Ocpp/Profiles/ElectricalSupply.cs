using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Profiles;

/// <summary>How power reaches one car, or any car where no transaction is given.</summary>
/// <param name="Phases">Null for direct current.</param>
public sealed record ElectricalSupply(int? Phases, decimal Volts, decimal MinAmps, Power MaxPower)
{
    // A battery's voltage is not known. The highest there is turns power into a current that is safe for all.
    private const decimal HighestBatteryVolts = 1000;

    public decimal WattsPerAmp => Volts * (Phases ?? 1);

    public Power MinPower => Power.Min(MaxPower, new((long)(MinAmps * WattsPerAmp * 1000)));

    public static ElectricalSupply Of(ChargerRecord charger, TransactionRow? transaction, OcppSettings settings)
    {
        var rating = charger.MaxPower;
        var needs = transaction?.Needs;
        if (
            needs?.IsDirectCurrent
            ?? settings.OverrideFor(charger.ChargerId).DirectCurrent
            ?? charger.LooksDirectCurrent()
        )
        {
            return new(null, HighestBatteryVolts, 0, needs?.Cap(rating) ?? rating);
        }

        // Until the car shows otherwise it may use every phase, so the current is set low enough for that.
        var tooWeakForThree = (decimal)rating.Kilowatts * 1000 < 3 * settings.Volts * settings.MinAmps;
        var wired = charger.Phases ?? (tooWeakForThree ? 1 : 3);
        var phases = transaction?.Phases ?? wired;
        var reach =
            phases >= wired || charger.MayBeWiredForOnePhase() ? rating : new(rating.Milliwatts * phases / wired);
        return new(
            phases,
            settings.Volts,
            Math.Max(settings.MinAmps, (decimal)(needs?.MinAmps ?? 0)),
            needs?.Cap(reach) ?? reach
        );
    }
}
