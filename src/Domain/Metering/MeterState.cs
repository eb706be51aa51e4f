using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>
/// What a session's readings have shown so far. It changes only when a new reading does, and is stored with the plan.
/// </summary>
public sealed record MeterState
{
    /// <summary>The last energy reading that was believed.</summary>
    public Reading<Energy>? Trusted { get; init; }

    /// <summary>A later one that was not. If the next agrees with it, both are believed.</summary>
    public Reading<Energy>? Doubted { get; init; }

    /// <summary>The last draw that was believed, measured or worked out from the energy.</summary>
    public Reading<Power>? Draw { get; init; }

    /// <summary>An earlier energy reading from which the next mean power is taken, since it has shown nothing yet.</summary>
    public Reading<Energy>? MeanFrom { get; init; }

    /// <summary>The time between the energy readings that showed <see cref="Draw"/> to be too high.</summary>
    public TimeSpan? OverdrawInterval { get; init; }

    /// <summary>Set while the car takes less than it is offered: the most that it is offered, and since when.</summary>
    public Reading<Power>? Ceiling { get; init; }

    /// <summary>Whether <see cref="Draw"/> was above the setpoint of its time.</summary>
    public bool IsOverdrawing { get; init; }

    /// <summary>
    /// Whether the car stopped drawing by itself, under an uninterrupted offer, and has drawn nothing since.
    /// </summary>
    public bool IsFull { get; init; }

    /// <summary>While it is full, the time of the reading that first showed so.</summary>
    public DateTimeOffset? FullSince { get; init; }

    /// <summary>The car is known to have drawn at or after this time.</summary>
    public DateTimeOffset? DrewAt { get; init; }

    /// <summary>The first state of charge. With the newest, it shows how large the battery is.</summary>
    public BatteryLevel? FirstLevel { get; init; }

    public BatteryLevel? Level { get; init; }
}
