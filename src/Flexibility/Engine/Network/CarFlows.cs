using System.Runtime.CompilerServices;

namespace Aggregator.Flexibility.Engine;

/// <summary>
/// The energy that each car takes in each slot. Nearly every such cell is empty or full, so two bits describe it: it
/// has room, and it is in use. Only a cell with both bits stores an amount, in a short list per car.
/// </summary>
internal sealed class CarFlows
{
    private readonly Car[] _cars;
    private readonly long[] _seconds;
    private readonly SlotSets _sets;
    private readonly int[] _firstPartial;

    // Entry 0 ends every list.
    private Partial[] _partials;
    private int _partialCount = 1;
    private int _firstFree;

    public CarFlows(Network network)
    {
        (_cars, _seconds) = (network.Cars, network.Seconds);
        _sets = new(2 * _cars.Length, network.Slots);
        _firstPartial = new int[_cars.Length];
        _partials = GC.AllocateUninitializedArray<Partial>((2 * _cars.Length) + 16);
        Totals = new long[_cars.Length];
        for (var car = 0; car < _cars.Length; car++)
        {
            if (_cars[car].MaxPower.Milliwatts > 0)
            {
                WithRoom(car).AddRange(_cars[car].FirstSlot, _cars[car].EndSlot);
            }
        }
    }

    /// <summary>Each car's energy in all. Whoever changes its cells keeps this true.</summary>
    public long[] Totals { get; }

    // A car's two sets are neighbours, so they share a cache line.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SlotSet WithRoom(int car) => _sets[2 * car];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SlotSet InUse(int car) => _sets[(2 * car) + 1];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Capacity(int car, int slot) => _cars[car].MaxPower.Milliwatts * _seconds[slot];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Amount(int car, int slot) =>
        !InUse(car).Has(slot) ? 0 : WithRoom(car).Has(slot) ? _partials[LinkTo(car, slot)].Amount : Capacity(car, slot);

    /// <summary>Changes a cell within the car's stay, given what it held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Change(int car, int slot, long from, long to)
    {
        var capacity = Capacity(car, slot);
        InUse(car).Put(slot, to > 0);
        WithRoom(car).Put(slot, to < capacity);
        var (wasPartial, isPartial) = (from > 0 && from < capacity, to > 0 && to < capacity);
        if (wasPartial || isPartial)
        {
            ChangePartial(car, slot, to, wasPartial, isPartial);
        }
    }

    public void CopyFrom(CarFlows other)
    {
        _sets.CopyFrom(other._sets);
        other.Totals.CopyTo(Totals, 0);
        other._firstPartial.CopyTo(_firstPartial, 0);
        if (_partials.Length < other._partialCount)
        {
            _partials = new Partial[other._partials.Length];
        }

        Array.Copy(other._partials, _partials, other._partialCount);
        (_partialCount, _firstFree) = (other._partialCount, other._firstFree);
    }

    private void ChangePartial(int car, int slot, long amount, bool wasPartial, bool isPartial)
    {
        if (!wasPartial)
        {
            var entry = NewPartial();
            _partials[entry] = new() { Amount = amount, Slot = slot, Next = _firstPartial[car] };
            _firstPartial[car] = entry;
        }
        else if (isPartial)
        {
            _partials[LinkTo(car, slot)].Amount = amount;
        }
        else
        {
            ref var link = ref LinkTo(car, slot);
            var entry = link;
            link = _partials[entry].Next;
            _partials[entry].Next = _firstFree;
            _firstFree = entry;
        }
    }

    private int NewPartial()
    {
        if (_firstFree != 0)
        {
            var entry = _firstFree;
            _firstFree = _partials[entry].Next;
            return entry;
        }

        if (_partialCount == _partials.Length)
        {
            Array.Resize(ref _partials, 2 * _partialCount);
        }

        return _partialCount++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int LinkTo(int car, int slot)
    {
        ref var link = ref _firstPartial[car];
        while (_partials[link].Slot != slot)
        {
            link = ref _partials[link].Next;
        }

        return ref link;
    }

    private struct Partial
    {
        public long Amount;
        public int Slot;
        public int Next;
    }
}
