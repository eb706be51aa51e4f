using MassTransit;

namespace Aggregator.Contracts;

/// <summary>A meter reading or changed charging needs. What is left out stays as it was.</summary>
[EntityName("aggregator.session-updated")]
public sealed record SessionUpdated : InboundMessage
{
    /// <summary>The session's id, unique over all chargers and all time.</summary>
    public required string SessionId { get; init; }

    /// <summary>The energy delivered since the session started.</summary>
    public double? DeliveredKwh { get; init; }

    /// <summary>The power that the car draws.</summary>
    public double? PowerKw { get; init; }

    /// <summary>When the car leaves.</summary>
    public DateTimeOffset? Departure { get; init; }

    /// <summary>What the driver needs over the whole session.</summary>
    public double? MinEnergyKwh { get; init; }

    /// <summary>The most that the car may take over the whole session.</summary>
    public double? MaxEnergyKwh { get; init; }

    /// <summary>The most that the car and its charger can take.</summary>
    public double? MaxPowerKw { get; init; }

    /// <summary>Whether the car may not wake after a pause, so that it is to charge without a break until it has its minimum energy.</summary>
    public bool? NeverPause { get; init; }

    /// <summary>From -1000 to 1000. A higher one gets its minimum energy before a lower one gets any.</summary>
    public int? Priority { get; init; }

    /// <summary>Whether to charge as soon as the limits allow, at any price.</summary>
    public bool? ChargeNow { get; init; }

    /// <summary>The driver, whose preferences and earlier sessions fill in what the session does not state.</summary>
    public string? DriverId { get; init; }

    /// <summary>The battery's state of charge, from 0 to 100.</summary>
    public double? SocPercent { get; init; }
}
