using System.Numerics;

namespace Aggregator.Flexibility.Engine;

/// <summary>
/// The one operation that every step of the engine is made of: a maximum flow from the sources to the sinks of the
/// current <see cref="Imbalances"/>, on top of the flow that is already there.
/// </summary>
/// <remarks>
/// <para>
/// It is Dinic's algorithm (1970). A round is a <see cref="Search"/> for the shortest paths and a
/// <see cref="BlockingFlow"/> along them. The load of a period or the total of a car changes only if it has an
/// imbalance.
/// </para>
/// <para>
/// A blocking flow that runs to its end lengthens the shortest path to every sink that is left, and paths are short, so
/// in practice a few rounds are enough. A round looks only at the cars of its <see cref="Scope"/>, which each search
/// narrows.
/// </para>
/// </remarks>
internal sealed class Router
{
    private const int StackBytesPerNode = 512;
    private const int SafeStackBytes = 128 * 1024;

    private readonly BlockingFlow _blocking;
    private readonly int[] _periodOrder;
    private readonly Scope _allCars;

    /// <param name="flow">The flow to change.</param>
    /// <param name="periodOrder">Every period once, in the order in which to serve them.</param>
    public Router(Flow flow, int[] periodOrder)
        : this(flow, periodOrder, new long[flow.Network.Cars.Length]) { }

    private Router(Flow flow, int[] periodOrder, long[] carImbalances)
    {
        Flow = flow;
        _periodOrder = periodOrder;
        _allCars = Scope.All(flow.Network, flow.Part);
        Search = new(flow);
        Imbalances = new(flow, carImbalances);
        _blocking = new(flow, Search, Imbalances);
    }

    public Flow Flow { get; }

    public Search Search { get; }

    public Imbalances Imbalances { get; }

    /// <summary>A router that stays inside a branch, and can run beside those of the other branches.</summary>
    public Router Within(Branch branch) => new(Flow.Within(branch), _periodOrder, Imbalances.Cars);

    public Scope AllCars() => _allCars.Copy();

    /// <summary>
    /// Routes until no sink is in reach. The scope is then exactly the cars that the sources still reach.
    /// </summary>
    public void Route(Scope scope)
    {
        while (Round(scope, () => ServePeriods() | ServeCars())) { }
    }

    /// <summary>
    /// As <see cref="Route"/> where only periods are sinks, but with no last search once they are all served.
    /// </summary>
    public void RouteToPeriods(Scope scope)
    {
        while (!scope.IsEmpty && Imbalances.AnyPeriodWantsMore && Round(scope, ServePeriods)) { }
    }

    /// <summary>
    /// Routes to the arcs of these nodes that miss their lower bound, and from there straight up to the root.
    /// </summary>
    public void RouteToLowerLimits(Scope scope, int[] nodes)
    {
        while (Round(scope, () => nodes.Aggregate(false, (moved, node) => moved | ServeLowerLimit(node)))) { }
    }

    private bool Round(Scope scope, Func<bool> serve)
    {
        Search.Run(scope, Imbalances);
        _blocking.Restart();

        // The blocking flow recurses along its path, which in a long chain of feeders outgrows an ordinary stack.
        var stackBytes = (long)StackBytesPerNode * Search.LayerCount * (Flow.Network.Height + 1);
        if (stackBytes <= SafeStackBytes)
        {
            return serve();
        }

        var task = new Task<bool>(serve);
        var stackSize = (int)Math.Min(int.MaxValue / 2, 2 * stackBytes);
        var thread = new Thread(task.RunSynchronously, stackSize) { IsBackground = true };
        thread.Start();
        return task.GetAwaiter().GetResult();
    }

    // From every layer, nearest first: subtrees differ in how far they are from a source, and none waits for a later
    // round.
    private bool ServePeriods()
    {
        var moved = false;
        for (var depth = 0; depth < Search.LayerCount && !_blocking.IsStale; depth++)
        {
            foreach (var period in _periodOrder)
            {
                for (
                    var slot = Flow.Network.Periods.First(period);
                    slot < Flow.Network.Periods.End(period) && Imbalances.Periods[period] > 0;
                    slot++
                )
                {
                    var got = _blocking.Raise(Search[depth], 0, slot, Imbalances.Periods[period]);
                    Imbalances.Periods[period] -= got;
                    moved |= got > 0;
                }
            }
        }

        return moved;
    }

    private bool ServeCars()
    {
        var moved = false;
        for (var depth = 1; depth < Search.LayerCount && Search.SawCarSink && !_blocking.IsStale; depth++)
        {
            var layer = Search[depth];
            for (var place = 0; place < Search.Tree.Count && !_blocking.IsStale; place++)
            {
                for (var cars = layer.Cars[place]; cars != 0; cars &= cars - 1)
                {
                    var car = Search.Tree.Places[place].FirstCar + BitOperations.TrailingZeroCount(cars);
                    if (Imbalances.Cars[car] < -Flow.Tolerance)
                    {
                        var got = _blocking.PullAtCar(layer, place, car, -Imbalances.Cars[car]);
                        Flow.Cars.Totals[car] -= got;
                        Imbalances.Cars[car] += got;
                        moved |= got > 0;
                    }
                }
            }
        }

        return moved;
    }

    private bool ServeLowerLimit(int node)
    {
        var place = Search.Tree.PlaceOf(node);
        var moved = false;
        for (var slot = 0; slot < Flow.Network.Slots && place >= 0; slot++)
        {
            var missing = -Flow.Nodes.Surplus(node, slot);
            var amount = missing > Flow.Tolerance ? Math.Min(missing, Flow.Nodes.ResidualToRoot(node, slot)) : 0;
            if (amount > 0)
            {
                // Hold the way up first, so that the path to this node cannot use the same capacity.
                ForEachAncestor(node, above => Flow.Nodes.Hold(above, slot, amount));
                var got = RaiseFromAnyLayer(place, slot, amount);
                ForEachAncestor(node, above =>
                {
                    Flow.Nodes.Hold(above, slot, -amount);
                    Flow.Nodes.Add(above, slot, got);
                });
                moved |= got > 0;
            }
        }

        return moved;
    }

    private void ForEachAncestor(int node, Action<int> action)
    {
        var nodes = Flow.Network.Nodes;
        for (var above = nodes[node].Parent; above >= 0; above = nodes[above].Parent)
        {
            action(above);
        }
    }

    private long RaiseFromAnyLayer(int place, int slot, long amount)
    {
        var got = 0L;
        for (var depth = 0; depth < Search.LayerCount && got < amount; depth++)
        {
            got += _blocking.Raise(Search[depth], place, slot, amount - got);
        }

        return got;
    }
}
