using MassTransit;

namespace Aggregator.Contracts;

/// <summary>A message to the service. Order and repetition do not matter: the newest <see cref="OccurredAt"/> wins.</summary>
[ExcludeFromTopology]
public abstract record InboundMessage
{
    /// <summary>When the fact became true, by the sender's clock.</summary>
    public required DateTimeOffset OccurredAt { get; init; }
}
