namespace Aggregator.Domain;

/// <summary>A node of a radial tree. Its rating and all its limits hold at once.</summary>
public sealed record Feeder(string Id, string? ParentId)
{
    public LimitBounds Rating { get; init; }

    /// <summary>In any order; they may overlap.</summary>
    public IReadOnlyList<LimitPeriod> Limits { get; init; } = [];

    /// <summary>All the power through the feeder that is not the cars', its children's included.</summary>
    public Schedule BaseLoad { get; init; } = Schedule.Empty;
}
