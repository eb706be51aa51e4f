namespace Aggregator.Contracts;

/// <summary>A constant power for a time.</summary>
public sealed record PowerKwPeriod
{
    /// <summary>The first instant of the period.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>The first instant after the period.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The power. Consumption is positive.</summary>
    public required double PowerKw { get; init; }
}
