namespace Aggregator.Flexibility.Engine;

/// <summary>A flow through the network. Between any two steps it keeps every car's bounds and every upper limit.</summary>
internal sealed class Flow(Network network, long tolerance)
{
    public Network Network { get; } = network;

    /// <summary>Room or need of at most this much counts as none.</summary>
    public long Tolerance { get; } = tolerance;

    public CarFlows Cars { get; } = new(network);

    public NodeFlows Nodes { get; } = new(network, tolerance);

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
