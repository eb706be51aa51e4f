using Level = Aggregator.Flexibility.Engine.Search.Level;

namespace Aggregator.Flexibility.Engine;

/// <summary>
/// Pulls energy to a sink along the shortest paths of the last search, from each level to the one below it.
/// </summary>
/// <remarks>
/// Each method is asked for an amount and returns what it got. One that gets less has run dry until the next search, and
/// cursors remember that, so each arc is passed over once (Dinic 1970).
/// </remarks>
internal sealed class BlockingFlow(Flow flow, Search search, Wishes wishes)
{
    private readonly CarFlows _cars = flow.Cars;
    private readonly NodeFlows _nodes = flow.Nodes;
    private readonly ScopeTree.Place[] _places = search.Tree.Places;
    private readonly int[] _carOrder = search.CarOrder;
    private readonly Periods _periods = flow.Network.Periods;
    private readonly int _slots = flow.Network.Slots;
    private readonly Cursor[] _cursors = GC.AllocateUninitializedArray<Cursor>(flow.Network.Nodes * flow.Network.Slots);
    private readonly SlotSets _hasCursor = new(flow.Network.Nodes, flow.Network.Slots);

    public void Restart() => _hasCursor.ClearFirst(search.Tree.Count);

    /// <summary>Brings energy to a place in a slot: from below it, or else by lowering what it sends up.</summary>
    public long PullAt(Level level, int place, int slot, long amount)
    {
        var got = place == 0 ? Withdraw(level, slot, amount) : 0;
        if (got < amount)
        {
            got += PullFromBelow(level, place, slot, amount - got);
        }

        if (got < amount && place > 0 && level.Frontier(_places[place].Parent).Has(slot))
        {
            var node = _places[place].Node;
            var spare = Math.Min(amount - got, _nodes.Spare(node, slot));
            if (spare > 0)
            {
                var lowered = PullAt(level, _places[place].Parent, slot, spare);
                _nodes.Add(node, slot, -lowered);
                got += lowered;
            }
        }

        if (got < amount)
        {
            level.Frontier(place).Remove(slot);
        }

        return got;
    }

    /// <summary>Frees energy at a car: energy that it still wishes for, or that it stops taking in slots of the level below.</summary>
    public long PullAtCar(Level level, int place, int car, long amount)
    {
        if (level.Below is not { } below)
        {
            var granted = Math.Min(amount, wishes.Cars[car]);
            wishes.Cars[car] -= granted;
            _cars.Totals[car] += granted;
            return granted;
        }

        var got = 0L;
        var inUse = _cars.InUse(car);
        var frontier = below.Frontier(place);
        for (var slot = inUse.NextCommon(frontier, 0); slot >= 0; slot = inUse.NextCommon(frontier, slot + 1))
        {
            var held = _cars.Amount(car, slot);
            var freed = PullAt(below, place, slot, Math.Min(amount - got, held));
            if (freed > 0)
            {
                _cars.Change(car, slot, held, held - freed);
                if ((got += freed) == amount)
                {
                    break;
                }
            }
        }

        return got;
    }

    /// <summary>Brings energy to a period: energy that it wishes to lose, or that reaches its slots on the level below.</summary>
    public long PullAtPeriod(Level level, int period, long amount)
    {
        if (level.Below is not { } below)
        {
            var granted = Math.Min(amount, -wishes.Periods[period]);
            wishes.Periods[period] += granted;
            return granted;
        }

        var got = 0L;
        for (var slot = _periods.First(period); slot < _periods.End(period) && got < amount; slot++)
        {
            if (below.Frontier(0).Has(slot) && _nodes.CanRise(Network.Root).Has(slot))
            {
                var raised = PullAt(below, 0, slot, Math.Min(amount - got, _nodes.Room(Network.Root, slot)));
                _nodes.Add(Network.Root, slot, raised);
                got += raised;
            }
        }

        return got;
    }

    private long Withdraw(Level level, int slot, long amount)
    {
        var period = _periods.Of(slot);
        if (search.LevelOfPeriod(period) != level || !_nodes.CanFall(Network.Root).Has(slot))
        {
            return 0;
        }

        var withdrawn = PullAtPeriod(level, period, Math.Min(amount, _nodes.Spare(Network.Root, slot)));
        _nodes.Add(Network.Root, slot, -withdrawn);
        return withdrawn;
    }

    private long PullFromBelow(Level level, int place, int slot, long amount)
    {
        ref var cursor = ref _cursors[(place * _slots) + slot];
        if (!_hasCursor[place].Has(slot))
        {
            _hasCursor[place].Add(slot);
            cursor.Car = level.Offered(place).Has(slot) ? level.CarStarts[place] : level.CarEnds[place];
            cursor.Child = _places[place].FirstChild;
        }

        var got = 0L;
        for (var end = level.CarEnds[place]; cursor.Car < end; cursor.Car++)
        {
            var car = _carOrder[cursor.Car];
            if (_cars.WithRoom(car).Has(slot) && (got += PullFromCar(level, place, car, slot, amount - got)) == amount)
            {
                return got;
            }
        }

        for (; cursor.Child != 0; cursor.Child = _places[cursor.Child].NextSibling)
        {
            if (level.Frontier(cursor.Child).Has(slot) && (got += PullFromChild(level, cursor.Child, slot, amount - got)) == amount)
            {
                break;
            }
        }

        return got;
    }

    private long PullFromCar(Level level, int place, int car, int slot, long amount)
    {
        if (level.Below is { } below ? !_cars.InUse(car).Meets(below.Frontier(place)) : wishes.Cars[car] == 0)
        {
            return 0;
        }

        var held = _cars.Amount(car, slot);
        var got = PullAtCar(level, place, car, Math.Min(amount, _cars.Capacity(car, slot) - held));
        if (got > 0)
        {
            _cars.Change(car, slot, held, held + got);
        }

        return got;
    }

    private long PullFromChild(Level level, int child, int slot, long amount)
    {
        var node = _places[child].Node;
        if (!_nodes.CanRise(node).Has(slot))
        {
            return 0;
        }

        var got = PullFromBelow(level, child, slot, Math.Min(amount, _nodes.Room(node, slot)));
        _nodes.Add(node, slot, got);
        return got;
    }

    private struct Cursor
    {
        public int Car;
        public int Child;
    }
}
