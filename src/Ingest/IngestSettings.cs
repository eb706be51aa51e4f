using System.ComponentModel.DataAnnotations;
using Aggregator.Domain;
using Aggregator.Storage;

namespace Aggregator.Ingest;

internal sealed record IngestSettings : ISettings
{
    /// <summary>How long a session may be silent before the service ends it.</summary>
    [Range(1.0, 87_600, ErrorMessage = SettingsSetup.NumberRule)]
    public double SessionExpiryHours { get; init; } = 72;
}
