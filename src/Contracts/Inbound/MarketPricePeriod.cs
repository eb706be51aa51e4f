namespace Aggregator.Contracts;

/// <summary>A price for a time.</summary>
public sealed record MarketPricePeriod
{
    /// <summary>The first instant of the period.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>The first instant after the period.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The price, which may be zero or negative.</summary>
    public required double PricePerMwh { get; init; }
}
