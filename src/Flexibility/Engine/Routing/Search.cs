using System.Numerics;

namespace Aggregator.Flexibility.Engine;

/// <summary>
/// Breadth-first search of the residual network from the sources, for all slots at once. It builds the layers that
/// <see cref="BlockingFlow"/> follows.
/// </summary>
/// <remarks>
/// <para>
/// Only cars and periods link slots, so a layer counts those on the path. A car is reached if it charges in a reached
/// slot, since it could give that up, and it then reaches every slot in which it is unsaturated. Within a slot, the
/// search spreads up the tree where arcs can rise and down where they can fall.
/// </para>
/// <para>A layer costs a few vector operations for each place and each car not yet reached, for every 128 slots.</para>
/// </remarks>
internal sealed class Search(Flow flow)
{
    private const int PlacesPerTask = 512;

    private readonly SlotSets _reached = new(flow.Part.NodeCount, flow.Network.Slots);
    private readonly List<SearchLayer> _layers = [];
    private readonly SearchLayer?[] _periodLayers = new SearchLayer?[flow.Network.Periods.Count];
    private int _stamp;

    public ScopeTree Tree { get; } = new(flow.Network, flow.Part);

    public int LayerCount { get; private set; }

    /// <summary>Whether any car of the scope was a sink.</summary>
    public bool SawCarSink { get; private set; }

    public SearchLayer this[int layer] => _layers[layer];

    /// <summary>The slots in which the last search reached a place.</summary>
    public SlotSet Reached(int place) => _reached[place];

    public SearchLayer? LayerOfPeriod(int period) => _periodLayers[period];

    public bool ReachedPeriod(int period) => _periodLayers[period] is not null;

    /// <summary>Finds all that the sources reach, and drops the other cars from the scope.</summary>
    public void Run(Scope scope, Imbalances imbalances)
    {
        Tree.Build(scope);
        _reached.ClearFirst(Tree.Count);
        LayerCount = 0;
        var layer = NextLayer();
        ReachSources(layer, imbalances);
        while (SpreadThroughTree(layer))
        {
            var previous = layer;
            layer = NextLayer();
            ReachCars(previous, layer);
            ReachPeriods(previous, layer);
        }

        DropUnreached(scope);
    }

    /// <summary>Sets what a place offers to the slots in which its own cars of that layer are unsaturated.</summary>
    public void OfferAnew(SearchLayer layer, int place) =>
        flow.Cars.UnsaturatedInAny(Tree.Places[place].FirstCar, layer.Cars[place], layer.Offered(place));

    private SearchLayer NextLayer()
    {
        if (LayerCount == _layers.Count)
        {
            _layers.Add(new(flow.Part.NodeCount, flow.Network.Slots, LayerCount == 0 ? null : _layers[^1]));
        }

        _layers[LayerCount].Reset(Tree.Count, ++_stamp);
        return _layers[LayerCount++];
    }

    private void ReachSources(SearchLayer layer, Imbalances imbalances)
    {
        var carImbalances = imbalances.Cars;
        var tolerance = flow.Tolerance;
        var signs = 0L;
        for (var place = 0; place < Tree.Count; place++)
        {
            var firstCar = Tree.Places[place].FirstCar;
            var sources = 0UL;
            for (var cars = imbalances.HasCarImbalances ? Tree.Places[place].Unreached : 0; cars != 0; cars &= cars - 1)
            {
                var bit = BitOperations.TrailingZeroCount(cars);
                signs |= carImbalances[firstCar + bit];
                sources |= (carImbalances[firstCar + bit] > tolerance ? 1UL : 0UL) << bit;
            }

            Admit(layer, place, sources);
        }

        // The sign bit survives the OR if any imbalance was negative.
        SawCarSink = signs < 0;
        for (var period = 0; period < _periodLayers.Length; period++)
        {
            _periodLayers[period] = null;
            if (imbalances.Periods[period] < 0)
            {
                ReachPeriod(period, layer);
            }
        }
    }

    private void ReachPeriods(SearchLayer previous, SearchLayer layer)
    {
        var frontier = previous.Frontier(0);
        var canRise = flow.Nodes.CanRise(flow.Part.Top);
        for (var slot = frontier.NextCommon(canRise, 0); slot >= 0; slot = frontier.NextCommon(canRise, slot + 1))
        {
            var period = flow.Network.Periods.Of(slot);
            if (!ReachedPeriod(period))
            {
                ReachPeriod(period, layer);
            }
        }
    }

    private void ReachPeriod(int period, SearchLayer layer)
    {
        _periodLayers[period] = layer;
        for (var slot = flow.Network.Periods.First(period); slot < flow.Network.Periods.End(period); slot++)
        {
            layer.Frontier(0).Put(slot, flow.Nodes.CanFall(flow.Part.Top).Has(slot));
        }
    }

    private void ReachCars(SearchLayer previous, SearchLayer layer)
    {
        if (Tree.Count < 2 * PlacesPerTask)
        {
            ReachCars(previous, layer, 0, Tree.Count);
        }
        else
        {
            ReachCarsOnAllCores(previous, layer);
        }
    }

    // A method of its own, so that small searches allocate no closure.
    private void ReachCarsOnAllCores(SearchLayer previous, SearchLayer layer) =>
        Cores.For((Tree.Count / PlacesPerTask) + 1, task =>
            ReachCars(previous, layer, task * PlacesPerTask, Math.Min(Tree.Count, (task + 1) * PlacesPerTask))
        );

    private void ReachCars(SearchLayer previous, SearchLayer layer, int firstPlace, int endPlace)
    {
        for (var place = firstPlace; place < endPlace; place++)
        {
            ref readonly var here = ref Tree.Places[place];
            Admit(layer, place, flow.Cars.InUseInAny(here.FirstCar, here.Unreached, previous.Frontier(place)));
        }
    }

    private void Admit(SearchLayer layer, int place, ulong cars)
    {
        layer.Cars[place] = cars;
        Tree.Places[place].Unreached &= ~cars;
        OfferAnew(layer, place);
    }

    /// <returns>Whether the layer reached anything new.</returns>
    private bool SpreadThroughTree(SearchLayer layer)
    {
        var places = Tree.Places;
        var nodes = flow.Nodes;
        for (var place = Tree.Count - 1; place > 0; place--)
        {
            layer.Offered(places[place].Parent).AddCommon(layer.Offered(place), nodes.CanRise(places[place].Node));
        }

        var grew = false;
        for (var place = 0; place < Tree.Count; place++)
        {
            var frontier = layer.Frontier(place);
            frontier.AddAll(layer.Offered(place));
            if (place > 0)
            {
                frontier.AddCommon(layer.Frontier(places[place].Parent), nodes.CanFall(places[place].Node));
            }

            frontier.RemoveAll(_reached[place]);
            _reached[place].AddAll(frontier);
            grew |= !frontier.IsEmpty;
        }

        return grew;
    }

    // Routing opens arcs only between reached vertices, so what is out of reach stays so while no source is added.
    private void DropUnreached(Scope scope)
    {
        var groups = scope.Groups;
        var kept = 0;
        for (var index = 0; index < groups.Count; index++)
        {
            var place = Tree.PlaceOf(groups[index].Node);
            var reached = groups[index].Cars & ~Tree.Places[place].Unreached;
            if (reached != 0)
            {
                groups[kept++] = groups[index] with { Cars = reached };
            }
        }

        groups.RemoveRange(kept, groups.Count - kept);
    }
}
