using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>Minimum energy that a session does not get. With no bottleneck feeder, its stay is too short.</summary>
public sealed record Shortfall(string SessionId, Energy Missing, string? BottleneckFeederId);

/// <param name="Schedules">One for each session of the input, in its order.</param>
/// <param name="Shortfalls">Those of real sessions.</param>
public sealed record Plan(IReadOnlyList<Schedule> Schedules, IReadOnlyList<Shortfall> Shortfalls)
{
    /// <summary>Less than this is rounding, and no shortfall.</summary>
    public static readonly Energy Negligible = Energy.FromKilowattHours(0.001);

    /// <summary>
    /// For each feeder whose lower limit is not kept, the first time and all the energy that is missing.
    /// </summary>
    public IReadOnlyList<LimitMiss> LowerLimitMisses { get; init; } = [];

    /// <summary>
    /// For each feeder whose base load alone is over its upper limit, the first time and all the energy above it.
    /// </summary>
    public IReadOnlyList<LimitMiss> BaseLoadExcesses { get; init; } = [];

    /// <summary>How far the solved profile, expected cars included, is from the position.</summary>
    public Energy Deviation { get; init; }
}

public sealed record LimitMiss(string FeederId, DateTimeOffset From, Energy Energy);
