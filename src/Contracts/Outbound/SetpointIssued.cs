using MassTransit;

namespace Aggregator.Contracts;

/// <summary>A session's whole schedule. The highest revision wins.</summary>
[EntityName("aggregator.masstransit.setpoint-issued")]
public sealed record SetpointIssued
{
    /// <summary>The session's id, unique over all chargers and all time.</summary>
    public required string SessionId { get; init; }

    /// <summary>The charger that is to follow it.</summary>
    public required string ChargerId { get; init; }

    /// <summary>Counts up per session, from 1.</summary>
    public required long Revision { get; init; }

    /// <summary>When this revision was made.</summary>
    public required DateTimeOffset IssuedAt { get; init; }

    /// <summary>The power to draw, in order. Outside the periods it is 0 kW.</summary>
    public required IReadOnlyList<PowerKwPeriod> Periods { get; init; }
}
