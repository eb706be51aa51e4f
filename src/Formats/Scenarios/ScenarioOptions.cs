using Aggregator.Flexibility;

namespace Aggregator.Formats.Scenarios;

public sealed record ScenarioOptions
{
    public ReadOptions Reading { get; init; } = new();

    /// <summary>
    /// Cuts stays down to the span of the prices, and their energies in proportion, where they would be a fault.
    /// </summary>
    public bool ClipStays { get; init; }

    /// <summary>Leaves gaps in the prices for the caller to fill, where they would be a fault.</summary>
    public bool AllowPriceGaps { get; init; }

    /// <summary>Skips the file of sessions, for a caller that has them from elsewhere.</summary>
    public bool WithoutSessions { get; init; }

    /// <summary>The rating of one fuse above all the cars. With it, the folder needs no file of feeders.</summary>
    public Power? Fuse { get; init; }
}
