using Aggregator.Domain;

namespace Aggregator.Studies.Replay;

/// <summary>What the drivers of a replay tell the service when they plug in.</summary>
public enum Stated
{
    All,
    Departure,
    Energy,
    None,
}

public static class StatedExtensions
{
    public static bool HasDeparture(this Stated stated) => stated is Stated.All or Stated.Departure;

    public static bool HasEnergy(this Stated stated) => stated is Stated.All or Stated.Energy;

    /// <summary>The scenario as its cars behave: one whose energy is not stated is full at its minimum.</summary>
    public static PlanInput ApplyTo(this Stated stated, PlanInput scenario) =>
        stated.HasEnergy()
            ? scenario
            : scenario with
            {
                Sessions = [.. scenario.Sessions.Select(car => car with { MaxEnergy = car.MinEnergy })],
            };
}
