namespace Aggregator.Flexibility.Engine;

/// <summary>A flow through the network. Between any two steps it keeps every car's bounds and every upper limit.</summary>
internal sealed class Flow
{
    public Flow(Network network, long tolerance)
    {
        (Network, Tolerance, Cars, Nodes) = (network, tolerance, new(network), new(network, tolerance));
        Branch.ForEach(network.Branches, branch =>
        {
            for (var node = network.Branches[branch].FirstNode; node < network.Branches[branch].EndNode; node++)
            {
                Cars.Open(node);
                Nodes.Open(node);
            }
        });
    }

    public Network Network { get; }

    /// <summary>Room or need of at most this much counts as none.</summary>
    public long Tolerance { get; }

    public CarFlows Cars { get; }

    public NodeFlows Nodes { get; }

    /// <summary>The profile's energy in a period.</summary>
    public long Load(int period)
    {
        var load = 0L;
        for (var slot = Network.Periods.First(period); slot < Network.Periods.End(period); slot++)
        {
            load += Nodes.Load(Network.Root, slot);
        }

        return load;
    }

    /// <summary>What a car lacks of its minimum energy; negative where it has more.</summary>
    public long BelowMinimum(int car) => Network.Cars[car].MinEnergy.Millijoules - Cars.Totals[car];

    public long BelowMaximum(int car) => Network.Cars[car].MaxEnergy.Millijoules - Cars.Totals[car];

    public void CopyFrom(Flow other)
    {
        Cars.CopyFrom(other.Cars);
        Nodes.CopyFrom(other.Nodes);
    }
}
