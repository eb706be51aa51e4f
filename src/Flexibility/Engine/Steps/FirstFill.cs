namespace Aggregator.Flexibility.Engine;

/// <summary>
/// A first guess: car by car, those with the least choice first, each takes the cheapest room that is left. Any guess
/// leads to the optimum; a good one leaves little to route.
/// </summary>
internal sealed class FirstFill
{
    private const int Classes = 32;

    private readonly Flow _flow;
    private readonly Ranking _ranking;
    private readonly Branch _branch;

    // The ranks that each node of the branch has found full. The root is not shared between branches here: each has its own part of it.
    private readonly SlotSets _full;
    private readonly SlotSets _scratch;
    private readonly long[] _rootRoom;

    private FirstFill(Flow flow, Ranking ranking, Branch branch, long[] rootRoom)
    {
        (_flow, _ranking, _branch, _rootRoom) = (flow, ranking, branch, rootRoom);
        _full = new(branch.EndNode - branch.FirstNode, ranking.Count);
        _scratch = new(2, ranking.Count);
    }

    public static void Run(Flow flow, Openings openings)
    {
        var ranking = new Ranking(flow, openings);
        var branches = flow.Network.Branches;
        var taken = new long[branches.Length][];
        Branch.ForEach(branches, index =>
        {
            var share = (double)branches[index].Cars / Math.Max(1, flow.Network.Cars.Length);
            long[] room = [.. ranking.RootRoom.Select(all => branches.Length == 1 ? all : (long)(all * share * 0.999999) / flow.Network.Horizon.Grain * flow.Network.Horizon.Grain)];
            long[] left = [.. room];
            new FirstFill(flow, ranking, branches[index], left).FillCars();
            taken[index] = [.. room.Zip(left, (before, after) => before - after)];
        });
        for (var rank = 0; rank < ranking.Count; rank++)
        {
            flow.Nodes.AddInBulk(Network.Root, ranking.Slots[rank], taken.Sum(part => part[rank]));
        }

        flow.Nodes.RefreshSets(Network.Root);
    }

    private void FillCars()
    {
        foreach (var (car, node) in LeastChoiceFirst())
        {
            Fill(car, node);
        }

        for (var node = _branch.FirstNode; node < _branch.EndNode; node++)
        {
            _flow.Nodes.RefreshSets(node);
        }
    }

    private void Fill(int index, int node)
    {
        var (cars, arcs, nodes) = (_flow.Cars, _flow.Nodes, _flow.Network.Nodes);
        ref readonly var car = ref _flow.Network.Cars[index];
        var rootFull = _scratch[0];
        var open = _scratch[1];
        open.SetToDifference(_ranking.Before(car.EndSlot), _ranking.Before(car.FirstSlot));
        open.RemoveAll(rootFull);
        for (var above = node; above != Network.Root; above = nodes[above].Parent)
        {
            open.RemoveAll(_full[above - _branch.FirstNode]);
        }

        var total = cars.Totals[index];
        foreach (var rank in open)
        {
            var wanted = (rank < _ranking.Rewarded ? car.MaxEnergy : car.MinEnergy).Millijoules - total;
            if (wanted <= _flow.Tolerance)
            {
                break;
            }

            var slot = _ranking.Slots[rank];
            var (held, capacity) = (cars.Amount(node, index, slot), cars.Capacity(index, slot));
            var amount = Math.Min(wanted, capacity - held);
            if (_rootRoom[rank] <= amount + _flow.Tolerance)
            {
                amount = _rootRoom[rank] > _flow.Tolerance ? Math.Min(amount, _rootRoom[rank]) : 0;
                rootFull.Add(rank);
            }

            for (var above = node; above != Network.Root; above = nodes[above].Parent)
            {
                if (arcs.Room(above, slot) is var room && room <= amount + _flow.Tolerance)
                {
                    amount = room > _flow.Tolerance ? Math.Min(amount, room) : 0;
                    _full[above - _branch.FirstNode].Add(rank);
                }
            }

            for (var above = node; above != Network.Root; above = nodes[above].Parent)
            {
                arcs.AddInBulk(above, slot, amount);
            }

            _rootRoom[rank] -= amount;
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

    // A counting sort into a few classes is order enough.
    private (int Car, int Node)[] LeastChoiceFirst()
    {
        var network = _flow.Network;
        var firstCar = network.Nodes[_branch.FirstNode].FirstCar;
        var classes = new byte[_branch.Cars];
        Span<int> starts = stackalloc int[(2 * Classes) + 1];
        for (var index = 0; index < classes.Length; index++)
        {
            ref readonly var car = ref network.Cars[firstCar + index];
            var choice = _ranking.Choice(car, _flow.BelowMinimum(firstCar + index));
            classes[index] = (byte)(Math.Clamp((int)(choice * Classes) + 1, 0, Classes - 1) + (car.IsExpected ? Classes : 0));
            starts[classes[index] + 1]++;
        }

        for (var index = 1; index < starts.Length; index++)
        {
            starts[index] += starts[index - 1];
        }

        var order = new (int, int)[classes.Length];
        for (var node = _branch.FirstNode; node < _branch.EndNode; node++)
        {
            for (var car = network.Nodes[node].FirstCar; car < network.Nodes[node].EndCar; car++)
            {
                order[starts[classes[car - firstCar]]++] = (car, node);
            }
        }

        return order;
    }
}
