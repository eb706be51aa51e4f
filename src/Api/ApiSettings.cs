using System.ComponentModel.DataAnnotations;
using Aggregator.Domain;
using Aggregator.Storage;

namespace Aggregator.Api;

internal sealed record ApiSettings : ISettings
{
    /// <summary>How many HTTP requests one address may send. A fraction is rounded down.</summary>
    [Range(1.0, 1_000_000, ErrorMessage = SettingsSetup.NumberRule)]
    public double RequestsPerSecond { get; init; } = StatedLimits.RequestsPerSecond;
}
