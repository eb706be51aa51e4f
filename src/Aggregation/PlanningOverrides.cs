using System.ComponentModel.DataAnnotations;
using Aggregator.Domain;
using Aggregator.Planning.Live;
using Aggregator.Storage;

namespace Aggregator.Aggregation;

/// <summary>The planning settings that may also stand outside their section, and then override it.</summary>
internal sealed record PlanningOverrides : ISettings
{
    [Range(0, LiveSettings.MostReserve, ErrorMessage = SettingsSetup.NumberRule)]
    public double? Reserve { get; init; }

    [Range(0, LiveSettings.MostCost, ErrorMessage = SettingsSetup.NumberRule)]
    public double? StartCost { get; init; }

    [Range(0, LiveSettings.MostCost, ErrorMessage = SettingsSetup.NumberRule)]
    public double? UnmetCost { get; init; }

    public LiveSettings ApplyTo(LiveSettings settings) =>
        settings with
        {
            Reserve = Reserve ?? settings.Reserve,
            StartCost = StartCost ?? settings.StartCost,
            UnmetCost = UnmetCost ?? settings.UnmetCost,
        };
}
