namespace Aggregator.Flexibility.Engine;

/// <summary>
/// Makes the flow that the exact steps start from. In a large network, each branch borrows a part of the root's room by its
/// need, and solves itself alone.
/// </summary>
/// <remarks>
/// That does most of the routing in cache and on all cores, and a branch that needs many rounds holds up no other. What is
/// left for the whole network is to trade the root's room among the branches.
/// </remarks>
internal static class FirstGuess
{
    /// <param name="router">The whole network's router.</param>
    /// <param name="openings">The order of the slots.</param>
    /// <param name="isRepair">Whether the flow is nearly optimal already, so that solving the branches would only search twice.</param>
    public static void Run(Router router, Openings openings, bool isRepair)
    {
        var (flow, branches) = (router.Flow, router.Flow.Network.Branches);
        if (!flow.Network.IsLarge)
        {
            FirstFill.Run(flow, openings);
            return;
        }

        // Never zero, so that their sum can divide.
        long[] needs = [.. branches.Select(branch => flow.Need(branch) + 1)];
        var (need, grain) = (needs.Sum(), flow.Network.Horizon.Grain);
        var added = new long[branches.Length][];
        Branch.ForEach(branches, index => added[index] = Solve(router, branches[index], openings, isRepair, room => (long)((Int128)room * needs[index] / need) / grain * grain));
        for (var slot = 0; slot < flow.Network.Slots; slot++)
        {
            flow.Nodes.AddInBulk(Network.Root, slot, added.Sum(loads => loads[slot]));
        }

        flow.Nodes.RefreshSets(Network.Root);
    }

    /// <returns>What the branch adds to the root's load in each slot.</returns>
    private static long[] Solve(Router whole, Branch branch, Openings openings, bool isRepair, Func<long, long> partOf)
    {
        var (nodes, slots) = (whole.Flow.Nodes, Enumerable.Range(0, whole.Flow.Network.Slots));
        long[] carried = [.. slots.Select(slot => nodes.Load(branch.Top, slot))];
        foreach (var slot in slots)
        {
            // What the top carries already is hidden, because the root's lower limit may count on it.
            nodes.Set(branch.Top, slot, load: 0, room: partOf(nodes.Room(Network.Root, slot)));
        }

        var own = openings.Part(opening => partOf(Math.Max(0, opening.UpTo - whole.Flow.Load(opening.Period))));
        FirstFill.Run(whole.Flow.Within(branch), own);
        if (!isRepair)
        {
            var router = whole.Within(branch);
            var congested = Minimums.Serve(router);
            Greedy.Run(router, router.AllCars().Without(congested), own);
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
