namespace Aggregator.FirmwareSimulation;

/// <summary>A limit in both units, of which a profile sets one. As MicroOcpp's type of this name.</summary>
public readonly record struct ChargeRate(double Amps, double Watts, int Phases)
{
    public static ChargeRate Unlimited { get; } = new(double.PositiveInfinity, double.PositiveInfinity, 3);

    public ChargeRate Min(ChargeRate other) =>
        new(Math.Min(Amps, other.Amps), Math.Min(Watts, other.Watts), Math.Min(Phases, other.Phases));
}
