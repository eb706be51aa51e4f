using MassTransit;

namespace Aggregator.Contracts;

/// <summary>Takes a feeder out of use until a later registration. Its limits hold for all that is still below it.</summary>
[EntityName("aggregator.feeder-retired")]
public sealed record FeederRetired : InboundMessage
{
    /// <summary>The feeder's id.</summary>
    public required string FeederId { get; init; }
}
