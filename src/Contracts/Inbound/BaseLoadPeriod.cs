namespace Aggregator.Contracts;

/// <summary>The power through a feeder that is not the cars', for a time.</summary>
public sealed record BaseLoadPeriod
{
    /// <summary>The first instant of the period.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>The first instant after the period.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The load, that of the feeder's children included. Generation makes it negative.</summary>
    public required double LoadKw { get; init; }
}
