using MassTransit;

namespace Aggregator.Contracts;

/// <summary>Replaces one of a feeder's limits whole.</summary>
[EntityName("aggregator.feeder-limit-updated")]
public sealed record FeederLimitUpdated : InboundMessage
{
    /// <summary>The feeder that is limited.</summary>
    public required string FeederId { get; init; }

    /// <summary>Tells apart limits that hold side by side; <c>default</c> if absent.</summary>
    public string? LimitId { get; init; }

    /// <summary>The limit over time. An empty list withdraws it.</summary>
    public required IReadOnlyList<FeederLimitPeriod> Periods { get; init; }
}
