using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>A car's stay as the planner sees it, or one part of a stay.</summary>
/// <param name="MinEnergy">The lower bound on its cumulative energy at the departure, counted from the arrival.</param>
/// <param name="MaxEnergy">The upper bound on its cumulative energy, at every time.</param>
public sealed record Session(
    string Id,
    string FeederId,
    DateTimeOffset Arrival,
    DateTimeOffset Departure,
    Power MaxPower,
    Energy MinEnergy,
    Energy MaxEnergy
)
{
    /// <summary>The car draws nothing, or at least this.</summary>
    public Power MinPower { get; init; }

    /// <summary>Null for a session that has a charger of its own.</summary>
    public string? ChargerId { get; init; }

    public string? DriverId { get; init; }

    /// <summary>
    /// Whether a scenario's car may not wake after a pause. The planner heeds only a floor made from this.
    /// </summary>
    public bool NeverPause { get; init; }

    /// <summary>A higher priority gets its minimum energy before a lower one gets any.</summary>
    public int Priority { get; init; }

    /// <summary>
    /// Among sessions of one priority, a higher urgency is served first. A stated need has 0, and a forecast at most
    /// that.
    /// </summary>
    public int Urgency { get; init; }

    /// <summary>Where room is scarce, a higher rank is served first.</summary>
    public (int Priority, int Urgency) Rank => (Priority, Urgency);

    /// <summary>A car that has not arrived. It holds room, gets no setpoint and yields to every real car.</summary>
    public bool IsExpected { get; init; }

    /// <summary>The schedule to stay close to. If it still serves, the plan holds this very object.</summary>
    public Schedule? Previous { get; init; }

    /// <summary>
    /// Whether it charges as the plan starts, so that going on is no start. The planner reads this off
    /// <see cref="Previous"/>.
    /// </summary>
    public bool IsCharging { get; init; }

    /// <summary>What it got before the plan starts. This counts only towards its fair share.</summary>
    public Energy Received { get; init; }

    /// <summary>The energy that is a share of 100%, for a stay that began before the plan.</summary>
    public Energy? FullShare { get; init; }
}
