using Aggregator.Flexibility.Engine;

namespace Aggregator.Flexibility;

/// <summary>
/// The exact set of load profiles that some cars can follow together under nested limits: a generalized polymatroid
/// Q(p, b). Build it from cars with <see cref="Of"/>, <see cref="Sum"/> and <see cref="Cut"/>, as the feeders nest.
/// </summary>
/// <remarks>A set is immutable and safe to share between threads. Building one solves nothing.</remarks>
public sealed partial class FlexibilitySet
{
    private Car[]? _allCars;

    private FlexibilitySet(Horizon horizon, Car[] ownCars, FlexibilitySet[] parts, Box? box)
    {
        Horizon = horizon;
        OwnCars = ownCars;
        Parts = parts;
        Box = box;
        CarCount = ownCars.Length + parts.Sum(part => part.CarCount);
        TotalMaxEnergy = ownCars.Sum(car => (double)car.MaxEnergy.Millijoules) + parts.Sum(part => part.TotalMaxEnergy);
        if (TotalMaxEnergy >= Network.Unlimited)
        {
            throw new ArgumentException(
                $"The cars' maximum energies add up to more than {new Energy(Network.Unlimited).KilowattHours:0} kWh."
            );
        }
    }

    /// <summary>The slots that the profiles span.</summary>
    public Horizon Horizon { get; }

    /// <summary>All the cars, depth first and in the order given. Results name a car by its index here.</summary>
    public IReadOnlyList<Car> Cars => Array.AsReadOnly(_allCars ??= [.. DepthFirst().SelectMany(set => set.OwnCars)]);

    internal Car[] OwnCars { get; }

    internal FlexibilitySet[] Parts { get; }

    internal Box? Box { get; }

    internal int CarCount { get; }

    private double TotalMaxEnergy { get; }

    /// <summary>The set of one car, or the sum of the sets of several.</summary>
    /// <exception cref="ArgumentException">A car is outside the horizon or holds an impossible value.</exception>
    public static FlexibilitySet Of(Horizon horizon, params IEnumerable<Car> cars)
    {
        ArgumentNullException.ThrowIfNull(horizon);
        ArgumentNullException.ThrowIfNull(cars);
        Car[] own = [.. cars];
        for (var index = 0; index < own.Length; index++)
        {
            if (own[index].FaultIn(horizon) is { } fault)
            {
                throw new ArgumentException($"Car {index} {fault}.", nameof(cars));
            }
        }

        return new(horizon, own, [], null);
    }

    /// <summary>The Minkowski sum: every profile that is a sum of one profile from each set.</summary>
    /// <exception cref="ArgumentException">There is no set, or their horizons differ.</exception>
    public static FlexibilitySet Sum(params IEnumerable<FlexibilitySet> sets)
    {
        ArgumentNullException.ThrowIfNull(sets);
        FlexibilitySet[] parts = [.. sets];
        if (parts.Length == 0 || !parts.All(part => part.Horizon.HasSameSlots(parts[0].Horizon)))
        {
            throw new ArgumentException(
                "A sum needs at least one set, and all must have the same slots.",
                nameof(sets)
            );
        }

        return parts.Length == 1 ? parts[0] : new(parts[0].Horizon, [], parts, null);
    }

    /// <summary>The profiles of this set that lie in a box: what these cars can do behind a feeder.</summary>
    /// <exception cref="ArgumentException">The box has another number of slots.</exception>
    public FlexibilitySet Cut(Box box)
    {
        ArgumentNullException.ThrowIfNull(box);
        Horizon.RequireOnePerSlot(box.UpperMilliwatts.Length, nameof(box));
        return new(Horizon, [], [this], box);
    }

    /// <summary>
    /// This set and all within it, each before its parts. It does not recurse, as a tree may be of any depth.
    /// </summary>
    internal IEnumerable<FlexibilitySet> DepthFirst(bool intoBoxes = true)
    {
        var pending = new Stack<FlexibilitySet>([this]);
        while (pending.TryPop(out var set))
        {
            yield return set;
            for (var part = set.Parts.Length - 1; part >= 0 && (intoBoxes || set.Box is null); part--)
            {
                pending.Push(set.Parts[part]);
            }
        }
    }

    /// <summary>The same tree with other cars and boxes, both given depth first.</summary>
    internal FlexibilitySet With(Car[] cars, IReadOnlyList<Box> boxes)
    {
        var built = new Stack<FlexibilitySet>();
        var carsLeft = cars.Length;
        var boxesLeft = boxes.Count;
        foreach (var set in DepthFirst().Reverse())
        {
            FlexibilitySet[] parts = [.. set.Parts.Select(_ => built.Pop())];
            carsLeft -= set.OwnCars.Length;
            var ownCars = cars[carsLeft..(carsLeft + set.OwnCars.Length)];
            var box = set.Box is null ? null : boxes[--boxesLeft];
            built.Push(new(Horizon, ownCars, parts, box));
        }

        return built.Pop();
    }
}
