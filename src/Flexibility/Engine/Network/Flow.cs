namespace Aggregator.Flexibility.Engine;

/// <summary>
/// A flow through the network. Between any two steps it keeps every car's bounds and every upper limit.
/// </summary>
internal sealed class Flow
{
    public Flow(Network network, long tolerance)
    {
        Network = network;
        Tolerance = tolerance;
        Cars = new(network);
        Nodes = new(network, tolerance);
        Part = network.Whole;
        Nodes.Open(Network.Root);
        Cores.For(network.Branches.Length, branch =>
        {
            for (var node = network.Branches[branch].Top; node < network.Branches[branch].EndNode; node++)
            {
                Cars.Open(node);
                Nodes.Open(node);
            }
        });
    }

    private Flow(Flow whole, Branch part)
    {
        Network = whole.Network;
        Tolerance = whole.Tolerance;
        Cars = whole.Cars;
        Nodes = whole.Nodes;
        Part = part;
    }

    public Network Network { get; }

    /// <summary>What steps may change: the whole network, or a branch whose top stands in for the root.</summary>
    public Branch Part { get; }

    /// <summary>Residual capacity or need of at most this much counts as none.</summary>
    public long Tolerance { get; }

    public CarFlows Cars { get; }

    public NodeFlows Nodes { get; }

    /// <summary>The profile's energy in a period.</summary>
    public long Load(int period)
    {
        var load = 0L;
        for (var slot = Network.Periods.First(period); slot < Network.Periods.End(period); slot++)
        {
            load += Nodes.Load(Part.Top, slot);
        }

        return load;
    }

    /// <summary>What a car lacks of its minimum energy; negative where it has more.</summary>
    public long BelowMinimum(int car) => Network.Cars[car].MinEnergy.Millijoules - Cars.Totals[car];

    /// <summary>What the cars of a branch lack together.</summary>
    public long Need(Branch branch)
    {
        var need = 0L;
        for (var car = branch.FirstCar; car < branch.EndCar; car++)
        {
            need += Math.Max(0, BelowMinimum(car));
        }

        return need;
    }

    public long BelowMaximum(int car) => Network.Cars[car].MaxEnergy.Millijoules - Cars.Totals[car];

    /// <summary>The same flow, seen as if one branch were all.</summary>
    public Flow Within(Branch branch) => new(this, branch);

    public void CopyFrom(Flow other)
    {
        Cars.CopyFrom(other.Cars);
        Nodes.CopyFrom(other.Nodes);
    }
}
