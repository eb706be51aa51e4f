using MassTransit;

namespace Aggregator.Contracts;

/// <summary>A car was plugged in. <see cref="InboundMessage.OccurredAt"/> is its arrival.</summary>
[EntityName("aggregator.session-started")]
public sealed record SessionStarted : InboundMessage
{
    /// <summary>The session's id, unique over all chargers and all time.</summary>
    public required string SessionId { get; init; }

    /// <summary>The charger, which is the routing key of the session's setpoints.</summary>
    public required string ChargerId { get; init; }

    /// <summary>The feeder that supplies the charger.</summary>
    public required string FeederId { get; init; }

    /// <summary>The most that the car and its charger can take.</summary>
    public required double MaxPowerKw { get; init; }

    /// <summary>When the car leaves; the service's default stay applies if absent.</summary>
    public DateTimeOffset? Departure { get; init; }

    /// <summary>What the driver needs over the whole session; the service's default applies if absent.</summary>
    public double? MinEnergyKwh { get; init; }

    /// <summary>The most that the car may take over the whole session; the minimum if absent.</summary>
    public double? MaxEnergyKwh { get; init; }

    /// <summary>The car draws nothing, or at least this.</summary>
    public double? MinPowerKw { get; init; }

    /// <summary>Whether the car may not wake after a pause, so that it is to charge without a break until it has its minimum energy; false if absent.</summary>
    public bool? NeverPause { get; init; }

    /// <summary>What the car may draw until it follows its first setpoint; the charger's fallback if absent.</summary>
    public double? InitialKw { get; init; }

    /// <summary>Whether the charger answers each setpoint with <see cref="SetpointConfirmed"/>; false if absent.</summary>
    public bool? ConfirmsSetpoints { get; init; }
}
