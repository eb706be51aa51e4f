using Aggregator.Flexibility;

namespace Aggregator.Gateways.Ocpp.Profiles;

/// <summary>The form in which one charger takes profiles for one car.</summary>
public sealed record ProfileFormat(
    ElectricalSupply Supply,
    RateUnit Unit,
    bool WholeAmps,
    int MaxPeriods,
    int StackLevel
)
{
    private const int PeriodsWhereUnknown = 24;
    private const int MostPeriods = 1024;

    public static ProfileFormat Of(
        string chargerId,
        ElectricalSupply supply,
        Capabilities capabilities,
        int? carsPeriods,
        OcppSettings settings
    )
    {
        var own = settings.OverrideFor(chargerId);
        var periods = own.MaxPeriods
            ?? (capabilities.MaxPeriods > 0 ? capabilities.MaxPeriods.Value : PeriodsWhereUnknown);
        return new(
            supply,
            own.Unit ?? capabilities.OnlyUnit ?? (supply.Phases is null ? RateUnit.W : RateUnit.A),
            own.WholeAmps ?? settings.WholeAmps,
            Math.Clamp(Math.Min(periods, carsPeriods ?? periods), 1, MostPeriods),
            own.StackLevel ?? Math.Clamp(capabilities.MaxStackLevel ?? settings.StackLevel, 0, settings.StackLevel)
        );
    }

    /// <summary>The highest limit, with at most one decimal, that lets the car draw no more than a power.</summary>
    public decimal LimitFor(Power power)
    {
        var watts = power.Milliwatts / 1000m;
        var amps = watts / Supply.WattsPerAmp;
        if (WholeAmps && (Unit == RateUnit.A || Supply.Phases is not null))
        {
            amps = decimal.Floor(amps);
            watts = amps * Supply.WattsPerAmp;
        }

        // A charger cannot offer less than the least current, and some round up to it.
        if (amps < Supply.MinAmps)
        {
            return 0;
        }

        return Unit == RateUnit.W ? decimal.Floor(watts) : decimal.Floor(amps * 10) / 10;
    }

    public Power PowerAt(decimal limit) => new((long)(limit * (Unit == RateUnit.W ? 1 : Supply.WattsPerAmp) * 1000));
}
