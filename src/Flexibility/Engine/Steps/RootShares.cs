namespace Aggregator.Flexibility.Engine;

/// <summary>
/// Divides the root's room among the branches by their need. None gets more than its own feeders let through, because room that
/// lies unused has to be filled later by a search of the whole network.
/// </summary>
internal sealed class RootShares
{
    private readonly long[] _needs;
    private readonly long[][] _rooms;
    private readonly long _need;
    private readonly long _grain;

    public RootShares(Flow flow)
    {
        var branches = flow.Network.Branches;
        (_needs, _rooms, _grain) = (new long[branches.Length], new long[branches.Length][], flow.Network.Horizon.Grain);

        // A need is never zero, so that it can divide.
        Cores.For(branches.Length, index =>
            (_needs[index], _rooms[index]) = (flow.Need(branches[index]) + 1, Intake(flow, branches[index]))
        );
        _need = _needs.Sum();
        var (vessels, parts) = (new Vessel[branches.Length], new long[branches.Length]);
        for (var slot = 0; slot < flow.Network.Slots; slot++)
        {
            var (left, intake) = (flow.Nodes.Room(Network.Root, slot), 0.0);
            for (var index = 0; index < branches.Length; index++)
            {
                vessels[index] = new(_needs[index], 0, 0, _rooms[index][slot]);
                intake += _rooms[index][slot];
            }

            WaterLevel.Pour(vessels, (long)Math.Min(left, intake), _grain, parts);
            for (var index = 0; index < branches.Length; index++)
            {
                // The parts are rounded, and must not add up to more than there is.
                left -= _rooms[index][slot] = Math.Min(left, parts[index]);
            }
        }
    }

    /// <summary>A branch's share in each slot.</summary>
    public long[] Room(int branch) => _rooms[branch];

    /// <summary>A branch's part of any energy, by need alone.</summary>
    public long PartOf(long energy, int branch) => (long)((Int128)energy * _needs[branch] / _need) / _grain * _grain;

    /// <summary>No less than a branch can take in each slot.</summary>
    private static long[] Intake(Flow flow, Branch branch)
    {
        var (network, intake, most) = (flow.Network, new long[flow.Network.Slots], 0L);
        for (var car = branch.FirstCar; car < branch.EndCar; car++)
        {
            most += flow.BelowMaximum(car);
        }

        if (network.Nodes[branch.Top].AllCars != 0)
        {
            Array.Fill(intake, most);
        }

        for (var node = branch.Top + 1; node < branch.EndNode; node++)
        {
            for (var slot = 0; slot < intake.Length && network.Nodes[node].Parent == branch.Top; slot++)
            {
                intake[slot] = Math.Min(most, intake[slot] + flow.Nodes.Room(node, slot));
            }
        }

        return intake;
    }
}
