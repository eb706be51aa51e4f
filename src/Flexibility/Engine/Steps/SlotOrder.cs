namespace Aggregator.Flexibility.Engine;

/// <summary>The tranches slot by slot, from cheap to dear, in the form that <see cref="GreedyStart"/> needs.</summary>
internal sealed class SlotOrder
{
    private readonly SlotSets _before;

    // Running seconds of the good slots: the cheapest ones that have enough capacity for all that the cars lack.
    private readonly long[] _goodSeconds;

    public SlotOrder(Flow flow, MeritOrder meritOrder)
    {
        var network = flow.Network;
        var periods = flow.Network.Periods;
        var need = flow.Need(flow.Part);
        List<int> slots = [];
        List<long> rootResidual = [];
        var ranked = new long[network.Slots];
        meritOrder.Rewarded.ForEach(Rank);
        Rewarded = slots.Count;
        meritOrder.Costly.ForEach(Rank);
        Slots = [.. slots];
        RootResidual = [.. rootResidual];

        _before = new(network.Slots + 1, Count);
        _goodSeconds = new long[network.Slots + 1];
        for (var rank = 0; rank < Count; rank++)
        {
            _before[Slots[rank] + 1].Add(rank);
            if (need > 0)
            {
                _goodSeconds[Slots[rank] + 1] = network.Seconds[Slots[rank]];
                need -= RootResidual[rank];
            }
        }

        for (var slot = 0; slot < network.Slots; slot++)
        {
            _before[slot + 1].AddAll(_before[slot]);
            _goodSeconds[slot + 1] += _goodSeconds[slot];
        }

        void Rank(Tranche[] group)
        {
            foreach (var (period, upTo) in group)
            {
                var first = periods.First(period);
                var end = periods.End(period);
                var seconds = network.Horizon.StartSeconds[end] - network.Horizon.StartSeconds[first];
                var perSecond = Math.Max(0, upTo - flow.Load(period)) / seconds;
                for (var slot = first; slot < end; slot++)
                {
                    slots.Add(slot);
                    var unranked = flow.Nodes.Residual(flow.Part.Top, slot) - ranked[slot];
                    rootResidual.Add(Math.Min(unranked, perSecond * network.Seconds[slot]));
                    ranked[slot] += rootResidual[^1];
                }
            }
        }
    }

    public int Count => Slots.Length;

    /// <summary>The slot of each rank. One with a target has two ranks.</summary>
    public int[] Slots { get; }

    /// <summary>What the root takes at each rank.</summary>
    public long[] RootResidual { get; }

    /// <summary>The ranks below this cost less than nothing.</summary>
    public int Rewarded { get; }

    /// <summary>The ranks of all earlier slots. Those of a stay are the difference of two such sets.</summary>
    public SlotSet Before(int slot) => _before[slot];

    /// <summary>How much of the good time a car can do without, as a fraction.</summary>
    public double Slack(in Car car, long need) =>
        (_goodSeconds[car.EndSlot] - _goodSeconds[car.FirstSlot] - (need / (car.MaxPower.Milliwatts + 1.0)))
        / (_goodSeconds[^1] + 1);
}
