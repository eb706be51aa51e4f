using MassTransit;

namespace Aggregator.Contracts;

/// <summary>Takes a charger out of use until a later registration. It loses the service's charging profiles.</summary>
[EntityName("aggregator.charger-retired")]
public sealed record ChargerRetired : InboundMessage
{
    /// <summary>The identity that the charger connects with.</summary>
    public required string ChargerId { get; init; }
}
