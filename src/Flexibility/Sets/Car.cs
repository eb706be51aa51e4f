namespace Aggregator.Flexibility;

/// <summary>A car that is present in a range of slots and takes from a minimum to a maximum energy in all.</summary>
/// <param name="FirstSlot">The first slot in which it is present.</param>
/// <param name="EndSlot">The slot after its last.</param>
/// <param name="MaxPower">The most that it draws.</param>
/// <param name="MinEnergy">What its driver needs.</param>
/// <param name="MaxEnergy">The most that it takes.</param>
public readonly record struct Car(int FirstSlot, int EndSlot, Power MaxPower, Energy MinEnergy, Energy MaxEnergy)
{
    /// <summary>What it received before the horizon. This counts only towards its fair share of a shortfall.</summary>
    public Energy Received { get; init; }

    /// <summary>
    /// The energy that counts as a share of 100%, for a stay that began before the horizon. It is never taken as less
    /// than what the car has received plus what it still needs and can draw.
    /// </summary>
    public Energy FullShare { get; init; }

    /// <summary>
    /// Whether it is only expected to come. Where not all can be served, it yields to every real car.
    /// </summary>
    public bool IsExpected { get; init; }

    /// <summary>
    /// Where not all can be served, a higher priority gets its minimum energy before a lower one gets any, and shares
    /// are fair within a priority. It is 0 by default, and changes neither the total energy nor the cost.
    /// </summary>
    public int Priority { get; init; }

    /// <summary>
    /// Cars are served from the highest rank down: the real ones by priority, and then the expected ones.
    /// </summary>
    internal long Rank => IsExpected ? Priority - (1L << 32) : Priority;

    /// <summary>The energy of its whole stay at full power, in millijoules.</summary>
    internal long StayEnergy(Horizon horizon) =>
        checked(MaxPower.Milliwatts * (horizon.StartSeconds[EndSlot] - horizon.StartSeconds[FirstSlot]));

    internal string? FaultIn(Horizon horizon) =>
        this switch
        {
            _ when FirstSlot < 0 || EndSlot < FirstSlot || EndSlot > horizon.Count =>
                $"stays from slot {FirstSlot} to {EndSlot}, which is no range within the {horizon.Count} slots",
            _ when MaxPower < Power.Zero => $"has a negative power, {MaxPower}",
            _ when MinEnergy < Energy.Zero || Received < Energy.Zero => "has a negative energy",
            _ when MaxEnergy < MinEnergy => $"needs {MinEnergy}, but takes at most {MaxEnergy}",
            _ when (double)MaxPower.Milliwatts * horizon.StartSeconds[^1] > Engine.Network.Unlimited =>
                $"has too large a power, {MaxPower}",
            _ => null,
        };
}
