using System.Numerics;

namespace Aggregator.Flexibility.Engine;

/// <summary>
/// Pulls energy to a sink along the shortest paths of the last <see cref="Search"/>, from each layer to the one below
/// it.
/// </summary>
/// <remarks>
/// It is a depth-first search backwards from the sink. Each method is asked for an amount and returns what it got.
/// Whatever gives less than was asked is exhausted and is struck out of its layer, so no dead end is tried twice
/// between two searches (Dinic 1970).
/// </remarks>
internal sealed class BlockingFlow(Flow flow, Search search, Imbalances imbalances)
{
    private readonly CarFlows _cars = flow.Cars;
    private readonly NodeFlows _nodes = flow.Nodes;
    private readonly ScopeTree.Place[] _places = search.Tree.Places;
    private readonly SlotPartition _periods = flow.Network.Periods;

    // Only nodes with children need to remember how far they got.
    private readonly Cursor[]?[] _cursors = new Cursor[flow.Part.NodeCount][];
    private int _deadEndLimit;
    private int _deadEndsLeft;

    /// <summary>
    /// Whether the paths have led to so many dead ends in a row that a new search is cheaper. That is common once the
    /// sources are used up, and a search finds it out for many slots at a time.
    /// </summary>
    public bool IsStale => _deadEndsLeft < 0;

    public void Restart()
    {
        _deadEndLimit = 16 + (2 * search.Tree.Count);
        _deadEndsLeft = int.MaxValue;
    }

    /// <summary>Raises the arc out of a place, with energy from the layer's cars at or below it.</summary>
    public long Raise(SearchLayer layer, int place, int slot, long amount)
    {
        var node = _places[place].Node;
        if (IsStale || !layer.Offered(place).Has(slot) || !_nodes.CanRise(node).Has(slot))
        {
            return 0;
        }

        amount = Math.Min(amount, _nodes.Residual(node, slot));
        if (amount == 0)
        {
            return 0;
        }

        // On the last stretch to a sink, the rest of the path may come by this arc too, and must not count on the same
        // capacity.
        _nodes.Hold(node, slot, amount);
        var got = PullFromBelow(layer, place, slot, amount);
        _nodes.Hold(node, slot, -amount);
        _nodes.Add(node, slot, got);
        return got;
    }

    /// <summary>
    /// Frees energy at a car: energy that it still asks for, or that it stops taking in slots of the layer below.
    /// </summary>
    public long PullAtCar(SearchLayer layer, int place, int car, long amount)
    {
        var got = 0L;
        if (layer.Below is not { } below)
        {
            got = Math.Min(amount, imbalances.Cars[car]);
            imbalances.Cars[car] -= got;
            _cars.Totals[car] += got;
            return got;
        }

        var node = _places[place].Node;
        var inUse = _cars.InUse(car);
        var frontier = below.Frontier(place);
        if (place > 0)
        {
            // Strikes out at one go every slot that has been exhausted both below and above.
            frontier.KeepEither(below.Offered(place), below.Frontier(_places[place].Parent));
        }

        for (
            var slot = inUse.NextCommon(frontier, 0);
            slot >= 0 && got < amount && !IsStale;
            slot = inUse.NextCommon(frontier, slot + 1)
        )
        {
            var held = _cars.Amount(node, car, slot);
            var freed = PullAt(below, place, slot, Math.Min(amount - got, held));
            if (freed > 0)
            {
                _cars.Change(node, car, slot, held, held - freed);
                got += freed;
            }
        }

        return got;
    }

    /// <summary>Brings energy to a place in a slot: from below it, or else by lowering what it sends up.</summary>
    private long PullAt(SearchLayer layer, int place, int slot, long amount)
    {
        var got = layer.Offered(place).Has(slot) ? PullFromBelow(layer, place, slot, amount) : 0;
        var node = _places[place].Node;
        var parent = _places[place].Parent;
        if (got >= amount)
        {
            return got;
        }

        var isReachedAbove =
            parent < 0 ? search.LayerOfPeriod(_periods.Of(slot)) == layer : layer.Frontier(parent).Has(slot);
        var surplus = isReachedAbove ? Math.Min(amount - got, _nodes.Surplus(node, slot)) : 0;
        if (surplus > 0)
        {
            var lowered =
                parent < 0 ? PullAtPeriod(layer, _periods.Of(slot), surplus) : PullAt(layer, parent, slot, surplus);
            _nodes.Add(node, slot, -lowered);
            got += lowered;
        }

        if (got < amount)
        {
            layer.Frontier(place).Remove(slot);
        }

        return got;
    }

    /// <summary>
    /// Brings energy to a period: energy that it asks to lose, or that reaches its slots on the layer below.
    /// </summary>
    private long PullAtPeriod(SearchLayer layer, int period, long amount)
    {
        var got = 0L;
        if (layer.Below is not { } below)
        {
            got = Math.Min(amount, -imbalances.Periods[period]);
            imbalances.Periods[period] += got;
            return got;
        }

        for (var slot = _periods.First(period); slot < _periods.End(period) && got < amount; slot++)
        {
            got += Raise(below, 0, slot, amount - got);
        }

        return got;
    }

    /// <summary>Brings energy to a place in a slot: from its own cars, and then from its children.</summary>
    private long PullFromBelow(SearchLayer layer, int place, int slot, long amount)
    {
        ref readonly var here = ref _places[place];
        var got = 0L;
        for (
            var cars = layer.Cars[place] & _cars.UnsaturatedCars(here.Node, slot);
            cars != 0 && got < amount && !IsStale;
            cars &= cars - 1
        )
        {
            var bit = BitOperations.TrailingZeroCount(cars);
            var car = here.FirstCar + bit;
            var held = _cars.Amount(here.Node, car, slot);
            var asked = Math.Min(amount - got, _cars.Capacity(car, slot) - held);
            var taken = PullAtCar(layer, place, car, asked);
            if (taken > 0)
            {
                // The car may have given up part of this very slot on the way.
                held = held == 0 ? 0 : _cars.Amount(here.Node, car, slot);
                _cars.Change(here.Node, car, slot, held, held + taken);
                got += taken;
                _deadEndsLeft = _deadEndLimit;
            }

            if (taken < asked)
            {
                layer.Cars[place] &= ~(1UL << bit);
                _deadEndsLeft--;
            }
        }

        if (got >= amount)
        {
            return got;
        }

        if (here.FirstChild == 0)
        {
            // The cars that were just exhausted offer no other slot either.
            search.OfferAnew(layer, place);
            return got;
        }

        got += PullFromChildren(layer, place, slot, amount - got);
        if (got < amount)
        {
            layer.Offered(place).Remove(slot);
        }

        return got;
    }

    private long PullFromChildren(SearchLayer layer, int place, int slot, long amount)
    {
        ref var cursors = ref _cursors[_places[place].Node - flow.Part.Top];
        cursors ??= new Cursor[flow.Network.Slots];
        ref var cursor = ref cursors[slot];
        var child = cursor.Stamp == layer.Stamp ? cursor.Child : _places[place].FirstChild;
        var got = 0L;
        while (child != 0 && !IsStale)
        {
            if (layer.Offered(child).Has(slot))
            {
                got += Raise(layer, child, slot, amount - got);
                if (got >= amount)
                {
                    break;
                }
            }

            child = _places[child].NextSibling;
        }

        cursor = new(layer.Stamp, child);
        return got;
    }

    /// <summary>Dinic's current arc: the first child that is not yet exhausted in the layer with this stamp.</summary>
    private readonly record struct Cursor(int Stamp, int Child);
}
