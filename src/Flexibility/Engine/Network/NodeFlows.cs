using System.Runtime.CompilerServices;

namespace Aggregator.Flexibility.Engine;

/// <summary>The energy on each arc from a node to its parent, slot by slot, and which of those arcs can rise or fall.</summary>
internal sealed class NodeFlows
{
    private readonly Network _network;
    private readonly int _slots;
    private readonly long _tolerance;
    private readonly Arc[] _arcs;
    private readonly SlotSets _sets;

    public NodeFlows(Network network, long tolerance)
    {
        (_network, _slots, _tolerance) = (network, network.Slots, tolerance);
        _arcs = GC.AllocateUninitializedArray<Arc>(checked(network.Nodes * _slots));
        _sets = new(2 * network.Nodes, _slots);
        for (var node = 0; node < network.Nodes; node++)
        {
            var (upper, lower) = (network.Boxes[node]?.UpperMilliwatts, network.Boxes[node]?.LowerMilliwatts);
            var arcs = _arcs.AsSpan(node * _slots, _slots);
            for (var slot = 0; slot < arcs.Length; slot++)
            {
                arcs[slot].Room = upper is null ? Network.Unlimited : Network.Over(upper[slot], network.Seconds[slot]);
                arcs[slot].Spare = lower is null ? 0 : -network.Lower(node, slot);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SlotSet CanRise(int node) => _sets[2 * node];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SlotSet CanFall(int node) => _sets[(2 * node) + 1];

    /// <summary>How far an arc is below its upper bound.</summary>
    public long Room(int node, int slot) => _arcs[(node * _slots) + slot].Room;

    /// <summary>How far an arc is above its lower bound; negative while it misses that.</summary>
    public long Spare(int node, int slot) => _arcs[(node * _slots) + slot].Spare;

    public long Load(int node, int slot) => Spare(node, slot) + _network.Lower(node, slot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int node, int slot, long amount)
    {
        ref var arc = ref _arcs[(node * _slots) + slot];
        arc.Room -= amount;
        arc.Spare += amount;
        CanRise(node).Put(slot, arc.Room > _tolerance);
        CanFall(node).Put(slot, arc.Spare > 0);
    }

    /// <summary>The least room on the way from a node through the root.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long RoomToRoot(int node, int slot)
    {
        var room = long.MaxValue;
        for (; node >= 0; node = _network.Parents[node])
        {
            room = Math.Min(room, Room(node, slot));
        }

        return room;
    }

    public void AddToRoot(int node, int slot, long amount)
    {
        for (; node >= 0; node = _network.Parents[node])
        {
            Add(node, slot, amount);
        }
    }

    /// <summary>As <see cref="AddToRoot"/>, for bulk work that calls <see cref="RefreshSets"/> when it is done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddToRootInBulk(int node, int slot, long amount)
    {
        for (; node >= 0; node = _network.Parents[node])
        {
            ref var arc = ref _arcs[(node * _slots) + slot];
            arc.Room -= amount;
            arc.Spare += amount;
        }
    }

    public void RefreshSets()
    {
        for (var node = 0; node < _network.Nodes; node++)
        {
            for (var slot = 0; slot < _slots; slot++)
            {
                Add(node, slot, 0);
            }
        }
    }

    public void CopyFrom(NodeFlows other)
    {
        other._arcs.CopyTo(_arcs, 0);
        _sets.CopyFrom(other._sets);
    }

    private struct Arc
    {
        public long Room;
        public long Spare;
    }
}
