using MassTransit;

namespace Aggregator.Contracts;

/// <summary>All that the market team holds in a zone for the times that it covers.</summary>
[EntityName("aggregator.position-awarded")]
public sealed record PositionAwarded : InboundMessage
{
    /// <summary>The bidding zone; <c>default</c> if absent.</summary>
    public string? Zone { get; init; }

    /// <summary>The mean power over time, without overlaps.</summary>
    public required IReadOnlyList<PowerKwPeriod> Periods { get; init; }
}
