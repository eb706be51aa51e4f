using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>A meter value and the time at which it was taken.</summary>
public readonly record struct Reading<T>(DateTimeOffset At, T Value);

/// <summary>A plugged-in car as its messages describe it. Energies are totals since its arrival.</summary>
public sealed record LiveSession(string Id, string ChargerId, string FeederId, DateTimeOffset Arrival, Power MaxPower)
{
    public string? DriverId { get; init; }

    public DateTimeOffset? Departure { get; init; }

    public Energy? MinEnergy { get; init; }

    public Energy? MaxEnergy { get; init; }

    public Power MinPower { get; init; }

    /// <summary>Whether the car may not wake after a pause.</summary>
    public bool NeverPause { get; init; }

    /// <summary>A higher priority gets its minimum energy before a lower one gets any.</summary>
    public int Priority { get; init; }

    /// <summary>Whether the car is to charge as soon as the limits allow, at any price.</summary>
    public bool ChargeNow { get; init; }

    /// <summary>The newest state of charge that was reported, in per cent.</summary>
    public Reading<double>? StateOfCharge { get; init; }

    /// <summary>What it can take even if it uses one phase only. Null if its maximum is not in doubt.</summary>
    public Power? SurePower { get; init; }

    /// <summary>The newest energy reading, plausible or not.</summary>
    public Reading<Energy>? Delivered { get; init; }

    /// <summary>The newest power reading, plausible or not.</summary>
    public Reading<Power>? Draw { get; init; }

    /// <summary>The setpoints that were in force from the arrival up to now. What it holds for later times is ignored.</summary>
    public Schedule Followed { get; init; } = Schedule.Empty;

    /// <summary>The schedule that the last plan gave it, or null if it has had none.</summary>
    public Schedule? Planned { get; init; }

    /// <summary>For a silent or refusing charger: the most that it may be drawing. It is then fixed load, and is not planned.</summary>
    public Schedule? Held { get; init; }

    /// <summary>What the last plan had learned from the readings.</summary>
    public MeterState? Meter { get; init; }
}
