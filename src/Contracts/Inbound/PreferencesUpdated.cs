using MassTransit;

namespace Aggregator.Contracts;

/// <summary>
/// The standing preferences of one driver or one charger, for sessions that state none; a driver's go before a charger's.
/// It replaces the earlier ones whole, so a message with none withdraws them.
/// </summary>
[EntityName("aggregator.preferences-updated")]
public sealed record PreferencesUpdated : InboundMessage
{
    /// <summary>The charger that they are for. Give either this or <see cref="DriverId"/>.</summary>
    public string? ChargerId { get; init; }

    /// <summary>The driver that they are for, such as an OCPP tag. Upper and lower case are the same.</summary>
    public string? DriverId { get; init; }

    /// <summary>
    /// When the car is to be ready, in the service's time zone; the first such time after its arrival is its departure.
    /// In JSON it is one time such as <c>07:00</c>, an object with a time by day, or a list of seven from Monday.
    /// </summary>
    public WeeklyTimes? ReadyBy { get; init; }

    /// <summary>What the driver needs over a whole session.</summary>
    public double? MinEnergyKwh { get; init; }

    /// <summary>From -1000 to 1000. A higher one gets its minimum energy before a lower one gets any.</summary>
    public int? Priority { get; init; }

    /// <summary>Whether the car may not wake after a pause, so that it is to charge without a break.</summary>
    public bool? NeverPause { get; init; }
}
