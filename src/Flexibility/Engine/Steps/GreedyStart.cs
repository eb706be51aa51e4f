namespace Aggregator.Flexibility.Engine;

/// <summary>
/// A first guess: car by car, those with the least choice first, each takes the cheapest capacity that is left. Any guess
/// leads to the optimum; a good one leaves little to route.
/// </summary>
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
        (_flow, _nodes, _order, _branch, _rootResidual) = (
            flow,
            flow.Network.Nodes,
            order,
            flow.Part,
            [.. order.RootResidual]
        );
        _ranks = new(_branch.NodeCount + 1, order.Count);
    }

    public static void Run(Flow flow, MeritOrder meritOrder) => new GreedyStart(flow, new(flow, meritOrder)).FillCars();

    private void FillCars()
    {
        foreach (var (car, node) in LeastChoiceFirst())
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
        var (cars, arcs, tolerance, top) = (_flow.Cars, _flow.Nodes, _flow.Tolerance, _branch.Top);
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
            var (held, capacity) = (cars.Amount(node, index, slot), cars.Capacity(index, slot));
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
    private (int Car, int Node)[] LeastChoiceFirst()
    {
        var classes = new byte[_branch.EndCar - _branch.FirstCar];
        var starts = new int[(2 * Classes) + 1];
        for (var index = 0; index < classes.Length; index++)
        {
            ref readonly var car = ref _flow.Network.Cars[_branch.FirstCar + index];
            var choice = _order.Choice(car, _flow.BelowMinimum(_branch.FirstCar + index));
            classes[index] = (byte)(
                (int)Math.Clamp((choice * Classes) + 1, 0, Classes - 1) + (car.IsExpected ? Classes : 0)
            );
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
