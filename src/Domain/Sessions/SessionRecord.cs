using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>
/// All that was said of a session. Messages may overtake the start, so any field may be missing. Beside a field is the
/// time of the message that set it, because the newest wins per field. Ingest finds that time by its name: that of the
/// field, with <c>At</c> added. Energies are totals since the arrival.
/// </summary>
public sealed record SessionRecord(string SessionId)
{
    /// <summary>The input revision that last changed this row.</summary>
    public long FeedRevision { get; init; }

    /// <summary>When the service last changed this row, by its own clock.</summary>
    public DateTimeOffset StoredAt { get; init; }

    public DateTimeOffset? Arrival { get; init; }

    public string? ChargerId { get; init; }

    public string? FeederId { get; init; }

    public DateTimeOffset? EndedAt { get; init; }

    /// <summary>The service ended the session itself, because nothing was heard of it for too long.</summary>
    public bool IsExpired { get; init; }

    /// <summary>
    /// The time of the newest message that shows the car to be there, which a refused setpoint does not.
    /// </summary>
    public DateTimeOffset? HeardAt { get; init; }

    public string? DriverId { get; init; }

    public DateTimeOffset? DriverIdAt { get; init; }

    public int? Priority { get; init; }

    public DateTimeOffset? PriorityAt { get; init; }

    public bool? ChargeNow { get; init; }

    public DateTimeOffset? ChargeNowAt { get; init; }

    public double? SocPercent { get; init; }

    public DateTimeOffset? SocPercentAt { get; init; }

    public DateTimeOffset? Departure { get; init; }

    public DateTimeOffset? DepartureAt { get; init; }

    public Power? MaxPower { get; init; }

    public DateTimeOffset? MaxPowerAt { get; init; }

    public Power? MinPower { get; init; }

    public DateTimeOffset? MinPowerAt { get; init; }

    public bool? NeverPause { get; init; }

    public DateTimeOffset? NeverPauseAt { get; init; }

    /// <summary>What the car may draw until it follows its first setpoint.</summary>
    public Power? InitialPower { get; init; }

    public DateTimeOffset? InitialPowerAt { get; init; }

    public Energy? MinEnergy { get; init; }

    public DateTimeOffset? MinEnergyAt { get; init; }

    public Energy? MaxEnergy { get; init; }

    public DateTimeOffset? MaxEnergyAt { get; init; }

    public bool? ConfirmsSetpoints { get; init; }

    public DateTimeOffset? ConfirmsSetpointsAt { get; init; }

    public Energy? Delivered { get; init; }

    public DateTimeOffset? DeliveredAt { get; init; }

    public Power? MeasuredPower { get; init; }

    public DateTimeOffset? MeasuredPowerAt { get; init; }

    /// <summary>The highest setpoint revision that the charger accepted, or 0.</summary>
    public long AcceptedRevision { get; init; }

    /// <summary>The highest setpoint revision that the charger refused, or 0.</summary>
    public long RefusedRevision { get; init; }
}
