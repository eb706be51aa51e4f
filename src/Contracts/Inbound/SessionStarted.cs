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

    /// <summary>When the car leaves. If absent, it is as preferred, or else a forecast, which never ends the charging.</summary>
    public DateTimeOffset? Departure { get; init; }

    /// <summary>What the driver needs over the whole session. If absent, it is as preferred, or else a forecast, which never caps the car.</summary>
    public double? MinEnergyKwh { get; init; }

    /// <summary>The most that the car may take over the whole session; if absent, the stated minimum, and with neither, until it is full.</summary>
    public double? MaxEnergyKwh { get; init; }

    /// <summary>The car draws nothing, or at least this.</summary>
    public double? MinPowerKw { get; init; }

    /// <summary>Whether the car may not wake after a pause, so that it is to charge without a break until it has its minimum energy; as preferred or false if absent.</summary>
    public bool? NeverPause { get; init; }

    /// <summary>What the car may draw until it follows its first setpoint; the charger's fallback if absent.</summary>
    public double? InitialKw { get; init; }

    /// <summary>Whether the charger answers each setpoint with <see cref="SetpointConfirmed"/>; false if absent.</summary>
    public bool? ConfirmsSetpoints { get; init; }

    /// <summary>From -1000 to 1000. A higher one gets its minimum energy before a lower one gets any; as preferred or 0 if absent.</summary>
    public int? Priority { get; init; }

    /// <summary>Whether to charge as soon as the limits allow, at any price; false if absent.</summary>
    public bool? ChargeNow { get; init; }

    /// <summary>The driver, whose preferences and earlier sessions fill in what the session does not state.</summary>
    public string? DriverId { get; init; }

    /// <summary>The battery's state of charge, from 0 to 100.</summary>
    public double? SocPercent { get; init; }
}
