namespace Aggregator.Flexibility.Engine;

/// <summary>
/// The one operation that every step of the engine is made of: a maximum flow from the sources to the sinks of the
/// current <see cref="Wishes"/>, on top of the flow that is already there.
/// </summary>
/// <remarks>
/// It alternates a search with a blocking flow. Each round lengthens the shortest path to every sink that is left, so it
/// ends, in practice after a few rounds. The load of a period or the total of a car changes only if it has a wish.
/// </remarks>
internal sealed class Router
{
    private const int StackBytesPerNode = 512;
    private const int SafeStackBytes = 128 * 1024;

    private readonly BlockingFlow _blocking;
    private readonly int[] _periodOrder;

    /// <param name="flow">The flow to change.</param>
    /// <param name="periodOrder">Every period once, in the order in which to serve them.</param>
    public Router(Flow flow, int[] periodOrder)
    {
        (Flow, _periodOrder) = (flow, periodOrder);
        Search = new(flow);
        Wishes = new(flow, Search);
        _blocking = new(flow, Search, Wishes);
    }

    public Flow Flow { get; }

    public Search Search { get; }

    public Wishes Wishes { get; }

    public Scope AllCars() => new([.. Flow.Network.Segments]);

    /// <summary>Routes until no sink is in reach. The scope is then exactly the cars that the sources still reach.</summary>
    public void Route(Scope scope)
    {
        while (Round(scope, () => ServePeriods() | ServeCars()))
        {
        }
    }

    /// <summary>As <see cref="Route"/> where only periods are sinks, but with no last search once they all have their wish.</summary>
    public void RouteToPeriods(Scope scope)
    {
        while (!scope.IsEmpty && Wishes.Periods.AsSpan().ContainsAnyInRange(1, long.MaxValue) && Round(scope, ServePeriods))
        {
        }
    }

    /// <summary>Routes to the arcs of these nodes that miss their lower bound, and from there straight up to the root.</summary>
    public void RouteToLowerLimits(Scope scope, int[] nodes)
    {
        while (Round(scope, () => nodes.Aggregate(false, (moved, node) => moved | ServeLowerLimit(node))))
        {
        }
    }

    private bool Round(Scope scope, Func<bool> serve)
    {
        Search.Run(scope, Wishes);
        _blocking.Restart();

        // The blocking flow recurses along its path, which in a long chain of feeders outgrows an ordinary stack.
        var stackBytes = (long)StackBytesPerNode * Search.LevelCount * (Flow.Network.Height + 1);
        if (stackBytes <= SafeStackBytes)
        {
            return serve();
        }

        var task = new Task<bool>(serve);
        new Thread(task.RunSynchronously, (int)Math.Min(int.MaxValue / 2, 2 * stackBytes)) { IsBackground = true }.Start();
        return task.GetAwaiter().GetResult();
    }

    private bool ServePeriods()
    {
        var moved = false;
        foreach (var period in _periodOrder)
        {
            if (Wishes.Periods[period] > 0 && Search.LevelOfPeriod(period) is { } level)
            {
                var got = _blocking.PullAtPeriod(level, period, Wishes.Periods[period]);
                Wishes.Periods[period] -= got;
                moved |= got > 0;
            }
        }

        return moved;
    }

    private bool ServeCars()
    {
        var moved = false;
        for (var depth = 1; depth < Search.LevelCount && Search.SawCarSink; depth++)
        {
            var level = Search[depth];
            for (var place = 0; place < Search.Tree.Count; place++)
            {
                foreach (var car in Search.CarOrder.AsSpan(level.CarStarts[place]..level.CarEnds[place]))
                {
                    if (Wishes.Cars[car] < -Flow.Tolerance && _blocking.PullAtCar(level, place, car, -Wishes.Cars[car]) is > 0 and var got)
                    {
                        Flow.Cars.Totals[car] -= got;
                        Wishes.Cars[car] += got;
                        moved = true;
                    }
                }
            }
        }

        return moved;
    }

    private bool ServeLowerLimit(int node)
    {
        var (place, moved) = (Search.Tree.PlaceOf(node), false);
        for (var slot = 0; slot < Flow.Network.Slots && place >= 0; slot++)
        {
            var missing = -Flow.Nodes.Spare(node, slot);
            if (missing > Flow.Tolerance && Math.Min(missing, Flow.Nodes.RoomToRoot(node, slot)) is > 0 and var amount)
            {
                // Book the way up first, so that the path to this node cannot use the same room.
                Flow.Nodes.AddToRoot(node, slot, amount);
                var got = Pull(place, slot, amount);
                Flow.Nodes.AddToRoot(node, slot, got - amount);
                moved |= got > 0;
            }
        }

        return moved;
    }

    private long Pull(int place, int slot, long amount)
    {
        for (var depth = 0; depth < Search.LevelCount; depth++)
        {
            if (Search[depth].Frontier(place).Has(slot))
            {
                return _blocking.PullAt(Search[depth], place, slot, amount);
            }
        }

        return 0;
    }
}
