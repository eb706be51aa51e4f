namespace Aggregator.Flexibility.Engine;

/// <summary>Names the feeder that holds each short car back.</summary>
/// <remarks>
/// After a maximum flow, the search from the short cars ends at saturated arcs: the minimum cut. A car's bottleneck is
/// the feeder above it that is in the cut for most of the slots in which the car could draw more. That costs a walk to
/// the root for each short car, and one more search for each rank that outranks others.
/// </remarks>
internal sealed class Bottlenecks
{
    private readonly Flow _flow;
    private readonly SlotSets _inCut;
    private readonly Dictionary<int, Box?> _namedWithinRank = [];
    private SlotSets? _inCutOfRank;

    /// <summary>Takes the cut from the search that found the congested cars.</summary>
    public Bottlenecks(Flow flow, Search search, Scope congested)
    {
        _flow = flow;
        _inCut = new(flow.Network.Nodes.Length, flow.Network.Slots);
        if (!congested.IsEmpty)
        {
            TakeCut(search, _inCut);
        }
    }

    /// <summary>
    /// Names the bottlenecks of a rank by a cut of its own. A feeder that lower ranks fill does not hold it back, since
    /// they would have had to make way.
    /// </summary>
    public void NameWithin(RankGroup group, Router router)
    {
        var imbalances = router.Imbalances.SetCars();
        foreach (var car in group.Scope)
        {
            imbalances[car] = Math.Max(0, _flow.BelowMinimum(car));
        }

        var reached = group.Scope.Copy();
        router.Search.Run(reached, router.Imbalances);
        var inCut = _inCutOfRank ??= new(_flow.Network.Nodes.Length, _flow.Network.Slots);
        TakeCut(router.Search, inCut);
        foreach (var cars in reached.Groups)
        {
            foreach (var car in new Scope([cars]))
            {
                if (imbalances[car] > _flow.Tolerance)
                {
                    _namedWithinRank[car] = Bottleneck(car, cars.Node, inCut);
                }
            }
        }
    }

    public List<CarShortfall> Shortfalls()
    {
        List<CarShortfall> shortfalls = [];
        foreach (var (node, holder) in _flow.Network.Nodes.Index())
        {
            for (var car = holder.FirstCar; car < holder.EndCar; car++)
            {
                if (_flow.BelowMinimum(car) > _flow.Tolerance)
                {
                    var bottleneck = _namedWithinRank.TryGetValue(car, out var named)
                        ? named
                        : Bottleneck(car, node, _inCut);
                    shortfalls.Add(new(car, new(_flow.BelowMinimum(car)), bottleneck));
                }
            }
        }

        return shortfalls;
    }

    /// <summary>
    /// Writes, for each node of the last search, the slots in which it was reached and its parent was not.
    /// </summary>
    private static void TakeCut(Search search, SlotSets inCut)
    {
        for (var place = 0; place < search.Tree.Count; place++)
        {
            var here = search.Tree.Places[place];
            inCut[here.Node].CopyFrom(search.Reached(place));
            if (here.Parent >= 0)
            {
                inCut[here.Node].RemoveAll(search.Reached(here.Parent));
            }
        }
    }

    private Box? Bottleneck(int car, int node, SlotSets inCut)
    {
        var bottleneck = default(Box);
        var mostSlots = 0;
        for (; node >= 0; node = _flow.Network.Nodes[node].Parent)
        {
            var slots = inCut[node].CountCommon(_flow.Cars.Unsaturated(car));
            if (slots > mostSlots)
            {
                bottleneck = _flow.Network.Nodes[node].Box;
                mostSlots = slots;
            }
        }

        return bottleneck;
    }
}
