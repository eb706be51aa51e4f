using MassTransit;

namespace Aggregator.Contracts;

/// <summary>Makes an OCPP charger known, or replaces its registration whole.</summary>
[EntityName("aggregator.charger-registered")]
public sealed record ChargerRegistered : InboundMessage
{
    /// <summary>The identity that the charger connects with.</summary>
    public required string ChargerId { get; init; }

    /// <summary>The feeder that supplies it.</summary>
    public required string FeederId { get; init; }

    /// <summary>The most that it can give.</summary>
    public required double MaxPowerKw { get; init; }

    /// <summary>The number of phases, from 1 to 3.</summary>
    public int? Phases { get; init; }

    /// <summary>What a car may draw before its first setpoint; 0 if absent.</summary>
    public double? FallbackKw { get; init; }

    /// <summary>The name of a back office in the settings, to which its OCPP connection is relayed.</summary>
    public string? Upstream { get; init; }
}
