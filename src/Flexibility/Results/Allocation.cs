namespace Aggregator.Flexibility;

/// <summary>A profile, its split among the cars, and what it could not give.</summary>
public sealed class Allocation
{
    internal Allocation(
        Energy[] profile,
        ReadOnlyMemory<Run>[] schedules,
        List<CarShortfall> shortfalls,
        List<LowerLimitMiss> misses
    )
    {
        Profile = profile;
        Schedules = schedules;
        Shortfalls = shortfalls;
        LowerLimitMisses = misses;
    }

    /// <summary>The energy of all cars together in each slot.</summary>
    public IReadOnlyList<Energy> Profile { get; }

    /// <summary>
    /// For each of <see cref="FlexibilitySet.Cars"/>, the runs in which it charges, in order of time.
    /// </summary>
    public IReadOnlyList<ReadOnlyMemory<Run>> Schedules { get; }

    /// <summary>The cars that get less than their minimum energy, in order.</summary>
    public IReadOnlyList<CarShortfall> Shortfalls { get; }

    /// <summary>The lower bounds that are not kept.</summary>
    public IReadOnlyList<LowerLimitMiss> LowerLimitMisses { get; }
}

/// <summary>A constant power over a range of slots.</summary>
/// <param name="FirstSlot">The first slot.</param>
/// <param name="EndSlot">The slot after the last.</param>
/// <param name="Power">The power, rounded down to a milliwatt.</param>
public readonly record struct Run(int FirstSlot, int EndSlot, Power Power);

/// <summary>Minimum energy that a car does not get.</summary>
/// <param name="Car">Its index in <see cref="FlexibilitySet.Cars"/>.</param>
/// <param name="Missing">How much it lacks.</param>
/// <param name="Bottleneck">
/// The box that holds it back for longest, or null if it charges at full power all its stay.
/// </param>
public readonly record struct CarShortfall(int Car, Energy Missing, Box? Bottleneck);

/// <summary>A lower bound that the cars do not reach.</summary>
/// <param name="Box">The box with that bound.</param>
/// <param name="Slot">The slot.</param>
/// <param name="Missing">How far the cars stay below it.</param>
public readonly record struct LowerLimitMiss(Box Box, int Slot, Energy Missing);
