using MassTransit;

namespace Aggregator.Contracts;

/// <summary>Replaces a feeder's base load for the times that it covers.</summary>
[EntityName("aggregator.base-load-updated")]
public sealed record BaseLoadUpdated : InboundMessage
{
    /// <summary>The feeder that carries the load.</summary>
    public required string FeederId { get; init; }

    /// <summary>The load over time, without overlaps.</summary>
    public required IReadOnlyList<BaseLoadPeriod> Periods { get; init; }
}
