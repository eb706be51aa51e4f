using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Formats.Scenarios;

public sealed record ScenarioOptions
{
    public ReadOptions Reading { get; init; } = new();

    /// <summary>Cuts stays down to the span of the prices, and their energies in proportion, where they would be a fault.</summary>
    public bool ClipStays { get; init; }

    /// <summary>Fills gaps in the prices with marked estimates, where they would be a fault.</summary>
    public bool EstimateMissingPrices { get; init; }

    /// <summary>The prices of earlier days, which such estimates go by too.</summary>
    public IReadOnlyList<PricePeriod> PastPrices { get; init; } = [];

    /// <summary>Skips the file of sessions, for a caller that has them from elsewhere.</summary>
    public bool WithoutSessions { get; init; }

    /// <summary>The rating of one fuse above all the cars. With it, the folder needs no file of feeders.</summary>
    public Power? Fuse { get; init; }
}
