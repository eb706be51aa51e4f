namespace Aggregator.Contracts;

/// <summary>Bounds on all the power through a feeder, base load included, for a time.</summary>
public sealed record FeederLimitPeriod
{
    /// <summary>The first instant of the period.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>The first instant after the period; if absent, it never ends.</summary>
    public DateTimeOffset? End { get; init; }

    /// <summary>The upper limit. Absent is no limit; 0 is a limit of zero.</summary>
    public double? MaxKw { get; init; }

    /// <summary>The lower limit, if any.</summary>
    public double? MinKw { get; init; }
}
