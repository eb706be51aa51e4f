using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>What one plan works out for a session before it solves: what the car still needs, and by when.</summary>
/// <param name="Departure">As given, or as forecast.</param>
/// <param name="MinEnergy">In all, as given or as forecast.</param>
/// <param name="Parts">
/// What is left to plan, in order of time. None for a car that wants nothing more or cannot be steered.
/// </param>
/// <param name="Fixed">What it may be drawing whatever the plan says.</param>
public readonly record struct Need(
    MeterState? Meter,
    Energy Delivered,
    DateTimeOffset Departure,
    Energy MinEnergy,
    IReadOnlyList<Session> Parts,
    Schedule? Fixed
)
{
    /// <summary>
    /// A setpoint reaches its car a moment late. Making up for less than this would only send another.
    /// </summary>
    public static readonly Energy Slack = Energy.FromKilowattHours(0.01);

    /// <summary>What it can still get after a hastened end, and so is not short of.</summary>
    public Energy LeftForLater { get; init; }

    /// <summary>The least power of a car that must not be paused.</summary>
    public PowerPeriod? Floor { get; init; }

    /// <summary>What it is allowed beyond its parts, where there is room.</summary>
    public TopUp? TopUp { get; init; }

    public bool IsOverdue(DateTimeOffset now) => Departure <= now && MinEnergy - Delivered > Slack;

    /// <summary>The same need with nothing to plan for it.</summary>
    public Need Unsteered() =>
        this with
        {
            Parts = [],
            TopUp = null,
            Floor = null,
            Fixed = null,
            LeftForLater = Energy.Zero,
        };
}
