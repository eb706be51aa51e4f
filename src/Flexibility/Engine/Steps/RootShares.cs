namespace Aggregator.Flexibility.Engine;

/// <summary>
/// Divides the root's capacity among the branches by their need. None gets more than its own feeders let through,
/// because capacity that lies unused has to be filled later by a search of the whole network.
/// </summary>
internal sealed class RootShares
{
    private readonly long[] _needs;
    private readonly long[][] _residuals;
    private readonly long _need;
    private readonly long _grain;

    public RootShares(Flow flow)
    {
        var branches = flow.Network.Branches;
        _needs = new long[branches.Length];
        _residuals = new long[branches.Length][];
        _grain = flow.Network.Horizon.Grain;

        // A need is never zero, so that it can divide.
        Cores.For(branches.Length, index =>
        {
            _needs[index] = flow.Need(branches[index]) + 1;
            _residuals[index] = Intake(flow, branches[index]);
        });
        _need = _needs.Sum();
        var bins = new FillBin[branches.Length];
        var parts = new long[branches.Length];
        for (var slot = 0; slot < flow.Network.Slots; slot++)
        {
            var left = flow.Nodes.Residual(Network.Root, slot);
            var intake = 0.0;
            for (var index = 0; index < branches.Length; index++)
            {
                bins[index] = new(_needs[index], 0, 0, _residuals[index][slot]);
                intake += _residuals[index][slot];
            }

            WaterFilling.Pour(bins, (long)Math.Min(left, intake), _grain, parts);
            for (var index = 0; index < branches.Length; index++)
            {
                // The parts are rounded, and must not add up to more than there is.
                var share = Math.Min(left, parts[index]);
                _residuals[index][slot] = share;
                left -= share;
            }
        }
    }

    /// <summary>A branch's share in each slot.</summary>
    public long[] Residual(int branch) => _residuals[branch];

    /// <summary>A branch's part of any energy, by need alone.</summary>
    public long PartOf(long energy, int branch) => (long)((Int128)energy * _needs[branch] / _need) / _grain * _grain;

    /// <summary>No less than a branch can take in each slot.</summary>
    private static long[] Intake(Flow flow, Branch branch)
    {
        var network = flow.Network;
        var intake = new long[flow.Network.Slots];
        var most = 0L;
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
                intake[slot] = Math.Min(most, intake[slot] + flow.Nodes.Residual(node, slot));
            }
        }

        return intake;
    }
}
