namespace Aggregator.Domain;

public enum Objective
{
    Cost,
    Flatten,
}

/// <summary>All that one plan depends on.</summary>
/// <param name="Feeders">A forest: every parent is present, and there is no cycle.</param>
/// <param name="Sessions">Each on one of the feeders, and within the horizon.</param>
/// <param name="Prices">In order and without a gap. Their span is the horizon.</param>
public sealed record PlanInput(
    IReadOnlyList<Feeder> Feeders,
    IReadOnlyList<Session> Sessions,
    IReadOnlyList<PricePeriod> Prices
)
{
    public DateTimeOffset Start => Prices[0].Start;

    public DateTimeOffset End => Prices[^1].End;

    public Objective Objective { get; init; }

    /// <summary>What each start of a car's charging is taken to cost, in the currency of the prices.</summary>
    public double StartCost { get; init; }

    /// <summary>
    /// What the market team holds, in order, as a mean over each quarter hour of a period. Times that it does not cover
    /// are free.
    /// </summary>
    public IReadOnlyList<PowerPeriod> Position { get; init; } = [];

    public IReadOnlyList<FixedLoad> FixedLoads { get; init; } = [];

    /// <summary>
    /// Whether the plan will be repaired again and again. Fine slots would then fragment its schedules, so it gets
    /// fewer.
    /// </summary>
    public bool IsLive { get; init; }
}

/// <summary>Power that the plan must leave free at a feeder and at all above it.</summary>
/// <param name="IsDrawn">Whether cars really draw it, so that it counts towards lower limits and the position.</param>
public sealed record FixedLoad(string FeederId, Schedule Power, bool IsDrawn = true);
