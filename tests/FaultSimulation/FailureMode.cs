namespace Aggregator.FaultSimulation;

/// <summary>How a charger misbehaves for a while.</summary>
public enum FailureMode
{
    None,

    /// <summary>Neither follows a setpoint nor answers it.</summary>
    DropsSetpoints,

    /// <summary>Follows its setpoints but does not say so.</summary>
    NeverAnswers,

    RefusesSetpoints,
}
