namespace Aggregator.FirmwareSimulation;

/// <summary>A car, which takes what it is offered until it is full.</summary>
/// <param name="Phases">Those of its on-board charger.</param>
/// <param name="RoomKwh">What its battery can still take when it arrives.</param>
public sealed record Car(string Tag, int Phases, double MaxAmps, double RoomKwh)
{
    public double BatteryVolts { get; init; } = 400;

    /// <summary>From the start of an offer until it draws.</summary>
    public int WakeSeconds { get; init; }
}
