using System.Runtime.CompilerServices;

namespace Aggregator.Flexibility.Engine;

/// <summary>
/// The amounts of the few cells that are neither empty nor full, as a short list for each car. The lists of one node
/// share an array, so threads that work on different nodes never meet.
/// </summary>
internal sealed class PartialCells(Network network)
{
    private readonly int[] _first = new int[network.Cars.Length];
    private readonly Pool[] _pools = [.. Enumerable.Repeat(new Pool(), network.Nodes.Length)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref long Amount(int node, int car, int slot) => ref _pools[node].Cells[LinkTo(node, car, slot)].Amount;

    public void Add(int node, int car, int slot, long amount)
    {
        ref var pool = ref _pools[node];
        var index = pool.FirstFree;
        if (index != 0)
        {
            pool.FirstFree = pool.Cells[index].Next;
        }
        else
        {
            index = ++pool.Used;
            if (index >= pool.Cells.Length)
            {
                var cars = network.Nodes[node].EndCar - network.Nodes[node].FirstCar;
                Array.Resize(ref pool.Cells, Math.Max(2 * index, 2 + (3 * cars / 2)));
            }
        }

        pool.Cells[index] = new()
        {
            Amount = amount,
            Slot = slot,
            Next = _first[car],
        };
        _first[car] = index;
    }

    public void Remove(int node, int car, int slot)
    {
        ref var pool = ref _pools[node];
        ref var link = ref LinkTo(node, car, slot);
        var index = link;
        link = pool.Cells[index].Next;
        pool.Cells[index].Next = pool.FirstFree;
        pool.FirstFree = index;
    }

    public void CopyFrom(PartialCells other)
    {
        other._first.CopyTo(_first, 0);
        for (var node = 0; node < _pools.Length; node++)
        {
            var own = _pools[node].Cells;
            var theirs = other._pools[node];
            _pools[node] = theirs with
            {
                Cells = own.Length >= theirs.Cells.Length ? own : new Cell[theirs.Cells.Length],
            };
            theirs.Cells.CopyTo(_pools[node].Cells, 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int LinkTo(int node, int car, int slot)
    {
        var cells = _pools[node].Cells;
        ref var link = ref _first[car];
        while (cells[link].Slot != slot)
        {
            link = ref cells[link].Next;
        }

        return ref link;
    }

    /// <summary>Cell 0 is never used, so that 0 ends a list.</summary>
    private struct Pool()
    {
        public Cell[] Cells = [];
        public int Used;
        public int FirstFree;
    }

    private struct Cell
    {
        public long Amount;
        public int Slot;
        public int Next;
    }
}
