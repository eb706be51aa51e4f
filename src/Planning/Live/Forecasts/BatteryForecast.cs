using Aggregator.Domain;

namespace Aggregator.Planning.Live;

/// <summary>Sharpens the forecast of a need with the state of charge, which says more than any habit.</summary>
internal static class BatteryForecast
{
    private const double TypicalCapacityKwh = 60;

    // Cars report whole per cent, so a smaller rise says little about the battery's size.
    private const double TellingRisePercent = 5;

    // The reported value may be stale or wrong, so the habits keep a share.
    private const double HabitsWeight = 0.1;

    public static Distribution Refine(Distribution needKwh, MeterState? meter)
    {
        if (meter is not { FirstLevel: { } first, Level: { } level })
        {
            return needKwh;
        }

        var rise = level.Percent - first.Percent;
        var isSizeKnown = rise >= TellingRisePercent && level.DeliveredKwh > first.DeliveredKwh;
        var capacityKwh = isSizeKnown ? 100 * (level.DeliveredKwh - first.DeliveredKwh) / rise : TypicalCapacityKwh;
        var spread = isSizeKnown ? 0.06 : 0.18;

        // Many drivers have their car stop at 80%.
        Observation[] targets = level.Percent < 80 ? [UpTo(80), UpTo(100)] : [UpTo(100)];
        return needKwh.Update(targets, HabitsWeight * targets.Length);

        Observation UpTo(double percent)
        {
            var missingKwh = capacityKwh * (percent - level.Percent) / 100;
            return new(level.DeliveredKwh + missingKwh, Spread: 0.3 + (spread * missingKwh), Weight: 1);
        }
    }
}
