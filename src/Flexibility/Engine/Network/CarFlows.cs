using System.Runtime.CompilerServices;

namespace Aggregator.Flexibility.Engine;

/// <summary>
/// The energy that each car takes in each slot. Nearly every such cell is empty or full, so two bits describe it: it is
/// unsaturated, and it is in use. Only a cell with both bits stores an amount.
/// </summary>
internal sealed class CarFlows(Network network)
{
    private readonly Car[] _cars = network.Cars;
    private readonly Node[] _nodes = network.Nodes;
    private readonly long[] _seconds = network.Seconds;
    private readonly int _slots = network.Slots;
    private readonly SlotSets _unsaturated = new(network.Cars.Length, network.Slots);
    private readonly SlotSets _inUse = new(network.Cars.Length, network.Slots);
    private readonly PartialCells _partials = new(network);

    // The unsaturated bits again, by node and slot, so that finding a car for a slot needs no scan.
    private readonly ulong[] _unsaturatedCars = new ulong[checked(network.Nodes.Length * network.Slots)];

    /// <summary>Each car's energy in all. Whoever changes its cells keeps this true.</summary>
    public long[] Totals { get; } = new long[network.Cars.Length];

    /// <summary>Marks a node's cars as unsaturated all through their stays.</summary>
    public void Open(int node)
    {
        var present = _unsaturatedCars.AsSpan(node * _slots, _slots);
        for (var car = _nodes[node].FirstCar; car < _nodes[node].EndCar; car++)
        {
            var first = _cars[car].FirstSlot;
            var end = _cars[car].EndSlot;
            if (_cars[car].MaxPower.Milliwatts > 0 && first < end)
            {
                // Mark where the stay begins and ends; the running XOR below fills in between.
                Unsaturated(car).AddRange(first, end);
                present[first] ^= Bit(node, car);
                if (end < _slots)
                {
                    present[end] ^= Bit(node, car);
                }
            }
        }

        var running = 0UL;
        foreach (ref var cars in present)
        {
            running ^= cars;
            cars = running;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SlotSet Unsaturated(int car) => _unsaturated[car];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SlotSet InUse(int car) => _inUse[car];

    /// <summary>Finds the slots in which any of a node's chosen cars has capacity left.</summary>
    public void UnsaturatedInAny(int firstCar, ulong cars, SlotSet result) =>
        _unsaturated.Unite(firstCar, cars, result);

    /// <summary>Those of a node's chosen cars that charge in any of the slots.</summary>
    public ulong InUseInAny(int firstCar, ulong cars, SlotSet slots) => _inUse.Meeting(firstCar, cars, slots);

    public ulong UnsaturatedCars(int node, int slot) => _unsaturatedCars[(node * _slots) + slot];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Capacity(int car, int slot) => _cars[car].MaxPower.Milliwatts * _seconds[slot];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Amount(int node, int car, int slot)
    {
        if (!InUse(car).Has(slot))
        {
            return 0;
        }

        return Unsaturated(car).Has(slot) ? _partials.Amount(node, car, slot) : Capacity(car, slot);
    }

    /// <summary>Changes a cell within the car's stay, given what it held.</summary>
    public void Change(int node, int car, int slot, long from, long to)
    {
        var capacity = Capacity(car, slot);
        InUse(car).Put(slot, to > 0);
        Unsaturated(car).Put(slot, to < capacity);
        _unsaturatedCars[(node * _slots) + slot] ^= (from == capacity) != (to == capacity) ? Bit(node, car) : 0;
        var wasPartial = from > 0 && from < capacity;
        var isPartial = to > 0 && to < capacity;
        if (wasPartial && isPartial)
        {
            _partials.Amount(node, car, slot) = to;
        }
        else if (isPartial)
        {
            _partials.Add(node, car, slot, to);
        }
        else if (wasPartial)
        {
            _partials.Remove(node, car, slot);
        }
    }

    /// <summary>The commonest change, from empty to full.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(int node, int car, int slot)
    {
        InUse(car).Add(slot);
        Unsaturated(car).Remove(slot);
        _unsaturatedCars[(node * _slots) + slot] ^= Bit(node, car);
    }

    public void CopyFrom(CarFlows other)
    {
        _unsaturated.CopyFrom(other._unsaturated);
        _inUse.CopyFrom(other._inUse);
        _partials.CopyFrom(other._partials);
        other._unsaturatedCars.CopyTo(_unsaturatedCars, 0);
        other.Totals.CopyTo(Totals, 0);
    }

    private ulong Bit(int node, int car) => 1UL << (car - _nodes[node].FirstCar);
}
