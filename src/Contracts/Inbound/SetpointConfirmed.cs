using MassTransit;

namespace Aggregator.Contracts;

/// <summary>A charger's answer to a setpoint.</summary>
[EntityName("aggregator.setpoint-confirmed")]
public sealed record SetpointConfirmed : InboundMessage
{
    /// <summary>The session's id, unique over all chargers and all time.</summary>
    public required string SessionId { get; init; }

    /// <summary>The revision that is answered.</summary>
    public required long Revision { get; init; }

    /// <summary>Whether the charger now follows it. A refusal leaves the last accepted revision in force.</summary>
    public required bool Accepted { get; init; }
}
