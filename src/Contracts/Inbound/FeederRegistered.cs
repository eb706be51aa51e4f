using MassTransit;

namespace Aggregator.Contracts;

/// <summary>Adds a node to a feeder tree, or replaces it whole: what is left out is removed.</summary>
[EntityName("aggregator.feeder-registered")]
public sealed record FeederRegistered : InboundMessage
{
    /// <summary>The feeder's id.</summary>
    public required string FeederId { get; init; }

    /// <summary>The feeder above it; absent for a root.</summary>
    public string? ParentId { get; init; }

    /// <summary>The rating: an upper limit that always holds.</summary>
    public double? MaxKw { get; init; }

    /// <summary>A lower limit that always holds.</summary>
    public double? MinKw { get; init; }

    /// <summary>The bidding zone of a root; <c>default</c> if absent.</summary>
    public string? Zone { get; init; }
}
