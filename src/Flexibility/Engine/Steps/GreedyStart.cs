namespace Aggregator.Flexibility.Engine;

/// <summary>
/// A feasible flow to start from: car by car, those with the least slack first, each takes the cheapest capacity that
/// is left.
/// </summary>
/// <remarks>
/// Slots are named by their rank in the <see cref="SlotOrder"/>, so a car's open slots are a bit set that is read from
/// cheap to dear. Each node remembers the ranks in which it is full. The work is a walk to the root for each slot that
/// a car takes.
/// </remarks>
internal sealed class GreedyStart
{
    private const int Classes = 32;

    private readonly Flow _flow;
    private readonly Node[] _nodes;
    private readonly SlotOrder _order;
    private readonly Branch _branch;
    private readonly long[] _rootResidual;

    // The ranks that each node has found full, and then the current car's open ones.
    private readonly SlotSets _ranks;

    private GreedyStart(Flow flow, SlotOrder order)
    {
        _flow = flow;
        _nodes = flow.Network.Nodes;
        _order = order;
        _branch = flow.Part;
        _rootResidual = [.. order.RootResidual];
        _ranks = new(_branch.NodeCount + 1, order.Count);
    }

    public static void Run(Flow flow, MeritOrder meritOrder) => new GreedyStart(flow, new(flow, meritOrder)).FillCars();

    private void FillCars()
    {
        foreach (var (car, node) in LeastSlackFirst())
        {
            Fill(car, node);
        }

        for (var rank = 0; rank < _order.Count; rank++)
        {
            _flow.Nodes.AddInBulk(_branch.Top, _order.Slots[rank], _order.RootResidual[rank] - _rootResidual[rank]);
        }

        for (var node = _branch.Top; node < _branch.EndNode; node++)
        {
            _flow.Nodes.RefreshSets(node);
        }
    }

    private void Fill(int index, int node)
    {
        var cars = _flow.Cars;
        var arcs = _flow.Nodes;
        var tolerance = _flow.Tolerance;
        var top = _branch.Top;
        ref readonly var car = ref _flow.Network.Cars[index];
        var rootFull = Full(top);
        var open = Full(_branch.EndNode);
        open.SetToDifference(_order.Before(car.EndSlot), _order.Before(car.FirstSlot));
        open.RemoveAll(rootFull);
        for (var above = node; above != top; above = _nodes[above].Parent)
        {
            open.RemoveAll(Full(above));
        }

        var total = cars.Totals[index];
        foreach (var rank in open)
        {
            var wanted = (rank < _order.Rewarded ? car.MaxEnergy : car.MinEnergy).Millijoules - total;
            if (wanted <= tolerance)
            {
                break;
            }

            var slot = _order.Slots[rank];
            var held = cars.Amount(node, index, slot);
            var capacity = cars.Capacity(index, slot);
            var amount = Within(_rootResidual[rank], Math.Min(wanted, capacity - held), rootFull, rank);
            for (var above = node; above != top; above = _nodes[above].Parent)
            {
                if (arcs.Residual(above, slot) <= amount + tolerance)
                {
                    amount = Within(arcs.Residual(above, slot), amount, Full(above), rank);
                }
            }

            for (var above = node; above != top; above = _nodes[above].Parent)
            {
                arcs.AddInBulk(above, slot, amount);
            }

            _rootResidual[rank] -= amount;
            total += amount;
            if (amount == capacity && amount > 0)
            {
                cars.Fill(node, index, slot);
            }
            else if (amount > 0)
            {
                cars.Change(node, index, slot, held, held + amount);
            }
        }

        cars.Totals[index] = total;
    }

    /// <summary>Cuts an amount to some capacity, and notes the rank as full if that uses it up.</summary>
    private long Within(long residual, long amount, SlotSet full, int rank)
    {
        if (residual > amount + _flow.Tolerance)
        {
            return amount;
        }

        full.Add(rank);
        return residual > _flow.Tolerance ? Math.Min(amount, residual) : 0;
    }

    private SlotSet Full(int node) => _ranks[node - _branch.Top];

    // A counting sort into a few classes is order enough. Expected cars come after all real ones.
    private (int Car, int Node)[] LeastSlackFirst()
    {
        var classes = new byte[_branch.EndCar - _branch.FirstCar];
        var starts = new int[(2 * Classes) + 1];
        for (var index = 0; index < classes.Length; index++)
        {
            ref readonly var car = ref _flow.Network.Cars[_branch.FirstCar + index];
            var slack = _order.Slack(car, _flow.BelowMinimum(_branch.FirstCar + index));
            var slackClass = (int)Math.Clamp((slack * Classes) + 1, 0, Classes - 1);
            classes[index] = (byte)(car.IsExpected ? Classes + slackClass : slackClass);
            starts[classes[index] + 1]++;
        }

        for (var index = 1; index < starts.Length; index++)
        {
            starts[index] += starts[index - 1];
        }

        var order = new (int, int)[classes.Length];
        for (var node = _branch.Top; node < _branch.EndNode; node++)
        {
            for (var car = _nodes[node].FirstCar; car < _nodes[node].EndCar; car++)
            {
                order[starts[classes[car - _branch.FirstCar]]++] = (car, node);
            }
        }

        return order;
    }
}
