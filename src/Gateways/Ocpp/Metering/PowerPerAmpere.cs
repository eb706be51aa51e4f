using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Metering;

/// <summary>
/// Learns the watts that an ampere gives, from what a car draws under the current that it is offered. The first profile
/// assumes the most: every phase, or the highest battery voltage. Left at that, the car would seem to want less than
/// its offer, get a lower one, draw less again, and so on down.
/// </summary>
/// <remarks>
/// A higher figure is believed at once, since it lowers the current. A lower one raises the current, and a car that
/// limits itself looks the same. So it is believed only as a first sample that a real supply would give, or when the
/// draw has followed a change of the current.
/// </remarks>
internal static class PowerPerAmpere
{
    private const double Low = 0.9;
    private const double High = 1.1;

    // A battery's voltage rises as it charges.
    private const double Margin = 1.01;
    private const double LowestBatteryVolts = 200;

    // One phase gives at most 32 A. Three need 6 A each, so a steady draw well under that is on one.
    private const double MostOnePhaseAmps = 33;
    private const double LeastOnePhaseAmps = 5;
    private const double LeastThreePhaseAmps = 17;

    /// <summary>The figure to convert by from now on, or null while there is still none.</summary>
    /// <param name="mostPhases">Those that the charger is wired for.</param>
    public static double? Learn(
        ConversionState known,
        CurrentSample sample,
        ElectricalSupply supply,
        double gridVolts,
        int mostPhases
    )
    {
        var inUse = (double)supply.WattsPerAmp;
        var isDirectCurrent = supply.Phases is null;
        if (sample.WattsPerAmp > inUse * (isDirectCurrent ? 1 : High))
        {
            return Believed();
        }

        if (sample.WattsPerAmp >= inUse * Low)
        {
            return inUse;
        }

        if (isDirectCurrent && sample.WattsPerAmp < LowestBatteryVolts)
        {
            return known.WattsPerAmp;
        }

        if (HasFollowedCurrent(known.LastSample, sample) || (isDirectCurrent && known.WattsPerAmp is null))
        {
            return Believed();
        }

        return known.WattsPerAmp ?? (LooksLikeOnePhase(sample, gridVolts) ? gridVolts : null);

        double Believed()
        {
            var withMargin = Math.Ceiling(sample.WattsPerAmp * Margin);
            if (isDirectCurrent)
            {
                return Math.Min(withMargin, (double)ElectricalSupply.HighestBatteryVolts);
            }

            var phases = Math.Clamp(Math.Ceiling(sample.WattsPerAmp / (High * gridVolts)), 1, mostPhases);
            var nominal = phases * gridVolts;
            var isLowVoltage = sample.WattsPerAmp < Low * nominal && sample.WattsPerAmp < inUse;
            return isLowVoltage ? Math.Max(withMargin, 0.8 * nominal) : nominal;
        }
    }

    private static bool HasFollowedCurrent(CurrentSample? before, CurrentSample sample) =>
        before is not null
        && sample.Amps / before.Amps is < Low or > High
        && Math.Abs((sample.WattsPerAmp / before.WattsPerAmp) - 1) < 0.04;

    private static bool LooksLikeOnePhase(CurrentSample sample, double gridVolts)
    {
        var shareOfOnePhase = sample.WattsPerAmp / gridVolts;
        var amps = shareOfOnePhase * sample.Amps;
        var takesItsOffer = shareOfOnePhase >= 0.85 && amps <= MostOnePhaseAmps;
        return shareOfOnePhase <= High && (takesItsOffer || amps is >= LeastOnePhaseAmps and <= LeastThreePhaseAmps);
    }
}
