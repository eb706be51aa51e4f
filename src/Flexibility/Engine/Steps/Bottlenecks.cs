namespace Aggregator.Flexibility.Engine;

/// <summary>Names what holds each short car back: the full arcs of the minimum cut, where the search from the short cars ends.</summary>
internal sealed class Bottlenecks
{
    private readonly Flow _flow;
    private readonly SlotSets _inCut;

    /// <summary>Takes the cut from the search that found the congested cars.</summary>
    public Bottlenecks(Flow flow, Search search, Scope congested)
    {
        _flow = flow;
        _inCut = new(flow.Network.Nodes.Length, flow.Network.Slots);
        for (var place = 0; place < search.Tree.Count && !congested.IsEmpty; place++)
        {
            var (node, parent) = (search.Tree.Places[place].Node, search.Tree.Places[place].Parent);
            _inCut[node].AddAll(search.Reached(place));
            if (parent >= 0)
            {
                _inCut[node].RemoveAll(search.Reached(parent));
            }
        }
    }

    public List<CarShortfall> Shortfalls()
    {
        List<CarShortfall> shortfalls = [];
        foreach (var (node, (_, _, _, start, end)) in _flow.Network.Nodes.Index())
        {
            for (var car = start; car < end; car++)
            {
                if (_flow.BelowMinimum(car) > _flow.Tolerance)
                {
                    shortfalls.Add(new(car, new(_flow.BelowMinimum(car)), Bottleneck(car, node)));
                }
            }
        }

        return shortfalls;
    }

    private Box? Bottleneck(int car, int node)
    {
        var (bottleneck, mostSlots) = (default(Box), 0);
        for (; node >= 0; node = _flow.Network.Nodes[node].Parent)
        {
            var slots = _inCut[node].CountCommon(_flow.Cars.WithRoom(car));
            if (slots > mostSlots)
            {
                (bottleneck, mostSlots) = (_flow.Network.Nodes[node].Box, slots);
            }
        }

        return bottleneck;
    }
}
