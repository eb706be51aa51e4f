using System.Runtime.CompilerServices;

namespace Aggregator.Flexibility.Engine;

/// <summary>
/// The energy on each arc from a node to its parent, slot by slot, and which of those arcs can rise or fall.
/// </summary>
internal sealed class NodeFlows(Network network, long tolerance)
{
    private readonly int _slots = network.Slots;
    private readonly Arc[] _arcs = GC.AllocateUninitializedArray<Arc>(checked(network.Nodes.Length * network.Slots));
    private readonly SlotSets _sets = new(2 * network.Nodes.Length, network.Slots);

    /// <summary>Sets a node's arcs to carry nothing.</summary>
    public void Open(int node)
    {
        var upper = network.Nodes[node].Box?.UpperMilliwatts;
        var lower = network.Nodes[node].Box?.LowerMilliwatts;
        var arcs = _arcs.AsSpan(node * _slots, _slots);
        for (var slot = 0; slot < arcs.Length; slot++)
        {
            arcs[slot].Residual = upper is null
                ? Network.Unlimited
                : Network.EnergyOf(upper[slot], network.Seconds[slot]);
            arcs[slot].Surplus = lower is null ? 0 : -network.Lower(node, slot);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SlotSet CanRise(int node) => _sets[2 * node];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SlotSet CanFall(int node) => _sets[(2 * node) + 1];

    /// <summary>How far an arc is below its upper bound.</summary>
    public long Residual(int node, int slot) => _arcs[(node * _slots) + slot].Residual;

    /// <summary>How far an arc is above its lower bound; negative while it misses that.</summary>
    public long Surplus(int node, int slot) => _arcs[(node * _slots) + slot].Surplus;

    public long Load(int node, int slot) => Surplus(node, slot) + network.Lower(node, slot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int node, int slot, long amount)
    {
        // Not only quicker: an arc that is held looks full, and a path that finds nothing must not leave it marked so.
        if (amount != 0)
        {
            AddInBulk(node, slot, amount);
            CanRise(node).Put(slot, Residual(node, slot) > tolerance);
            CanFall(node).Put(slot, Surplus(node, slot) > 0);
        }
    }

    /// <summary>The least residual capacity on the way from a node through the root.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long ResidualToRoot(int node, int slot)
    {
        var residual = long.MaxValue;
        for (; node >= 0; node = network.Nodes[node].Parent)
        {
            residual = Math.Min(residual, Residual(node, slot));
        }

        return residual;
    }

    /// <summary>Takes capacity without sending anything yet. A negative amount gives it back.</summary>
    public void Hold(int node, int slot, long amount) => _arcs[(node * _slots) + slot].Residual -= amount;

    /// <summary>
    /// Overwrites the arc of a node that has no lower bound. <see cref="RefreshSets(int)"/> must follow.
    /// </summary>
    public void Set(int node, int slot, long load, long residual) =>
        _arcs[(node * _slots) + slot] = new() { Residual = residual, Surplus = load };

    /// <summary>
    /// As <see cref="Add"/>, for bulk work that calls <see cref="RefreshSets(int)"/> when it is done.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddInBulk(int node, int slot, long amount)
    {
        ref var arc = ref _arcs[(node * _slots) + slot];
        arc.Residual -= amount;
        arc.Surplus += amount;
    }

    public void RefreshSets(int node)
    {
        var arcs = _arcs.AsSpan(node * _slots, _slots);
        for (var first = 0; first < arcs.Length; first += 64)
        {
            var rise = 0UL;
            var fall = 0UL;
            for (var slot = Math.Min(first + 64, arcs.Length) - 1; slot >= first; slot--)
            {
                rise = (rise << 1) | (arcs[slot].Residual > tolerance ? 1UL : 0UL);
                fall = (fall << 1) | (arcs[slot].Surplus > 0 ? 1UL : 0UL);
            }

            CanRise(node).PutWord(first, rise);
            CanFall(node).PutWord(first, fall);
        }
    }

    public void RefreshSets()
    {
        for (var node = 0; node < network.Nodes.Length; node++)
        {
            RefreshSets(node);
        }
    }

    public void CopyFrom(NodeFlows other)
    {
        other._arcs.CopyTo(_arcs, 0);
        _sets.CopyFrom(other._sets);
    }

    private struct Arc
    {
        public long Residual;
        public long Surplus;
    }
}
