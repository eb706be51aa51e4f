namespace Aggregator.Flexibility.Engine;

/// <summary>
/// Makes the flow that the exact steps start from. Any feasible flow leads to the optimum, and a good one leaves little
/// to route.
/// </summary>
/// <remarks>
/// A small network gets a <see cref="GreedyStart"/>. In a large one, each branch borrows a share of the root's capacity
/// (<see cref="RootShares"/>) and solves itself alone. That does most of the routing in cache and on all cores, and a
/// branch that needs many rounds holds up no other. What is left for the whole network is to trade the root's capacity
/// among the branches.
/// </remarks>
internal static class InitialFlow
{
    /// <param name="router">The whole network's router.</param>
    /// <param name="meritOrder">The order of the slots.</param>
    /// <param name="isRepair">
    /// Whether the flow is nearly optimal already, so that solving the branches would only search twice.
    /// </param>
    public static void Run(Router router, MeritOrder meritOrder, bool isRepair)
    {
        var flow = router.Flow;
        var branches = router.Flow.Network.Branches;
        if (!flow.Network.IsLarge)
        {
            GreedyStart.Run(flow, meritOrder);
            return;
        }

        var shares = new RootShares(flow);
        var added = new long[branches.Length][];
        Cores.For(branches.Length, index =>
        {
            var ownOrder = meritOrder.Part(tranche =>
                shares.PartOf(Math.Max(0, tranche.UpTo - flow.Load(tranche.Period)), index)
            );
            added[index] = Solve(router, branches[index], shares.Residual(index), ownOrder, isRepair);
        });
        for (var slot = 0; slot < flow.Network.Slots; slot++)
        {
            flow.Nodes.AddInBulk(Network.Root, slot, added.Sum(loads => loads[slot]));
        }

        flow.Nodes.RefreshSets(Network.Root);
    }

    /// <returns>What the branch adds to the root's load in each slot.</returns>
    private static long[] Solve(Router whole, Branch branch, long[] residual, MeritOrder meritOrder, bool isRepair)
    {
        var nodes = whole.Flow.Nodes;
        var slots = Enumerable.Range(0, whole.Flow.Network.Slots);
        long[] carried = [.. slots.Select(slot => nodes.Load(branch.Top, slot))];
        foreach (var slot in slots)
        {
            // What the top carries already is hidden, because the root's lower limit may count on it.
            nodes.Set(branch.Top, slot, load: 0, residual[slot]);
        }

        GreedyStart.Run(whole.Flow.Within(branch), meritOrder);
        if (!isRepair)
        {
            var router = whole.Within(branch);
            var congested = Minimums.Serve(router);
            Greedy.Run(router, router.AllCars().Without(congested), meritOrder);
        }

        long[] added = [.. slots.Select(slot => nodes.Load(branch.Top, slot))];
        foreach (var slot in slots)
        {
            nodes.Set(branch.Top, slot, carried[slot] + added[slot], Network.Unlimited);
        }

        nodes.RefreshSets(branch.Top);
        return added;
    }
}
