namespace Aggregator.Flexibility.Engine;

/// <summary>Finds the flattest total load, which is known as valley filling.</summary>
/// <remarks>
/// <para>
/// It is the decomposition algorithm of <see cref="FairShares"/> (Fujishige 1980), applied to slots. A group of slots
/// tries to level its load. Where it cannot, the slots that the highest still reach level themselves apart from the
/// rest.
/// </para>
/// <para>Each group costs one maximum flow among its own cars, and T slots make fewer than 2T groups.</para>
/// </remarks>
internal static class Flattening
{
    public static Allocation Solve(FlexibilitySet set, IReadOnlyList<Power> baseLoad, SolveOptions options)
    {
        long[] other = [.. baseLoad.Select((power, slot) => (power * set.Horizon[slot]).Millijoules)];
        var lowest = baseLoad.Min();
        var lowestFirst = new MeritOrder(SlotPartition.Between(set.Horizon), slot =>
            (baseLoad[slot] - lowest).Kilowatts
        );
        var solver = new Solver(set, lowestFirst, options, options.Previous?.ToArray());

        // This settles each car's total: energy above the minimum goes only where it cancels export.
        var cancelExport = other.Select((energy, slot) => new Target(slot, slot + 1, new(-energy)));
        solver.MakeCheapest(MeritOrder.Towards(set.Horizon, [.. cancelExport]));

        var router = solver.Router;
        var groups = new Stack<(int[] Slots, Scope Cars)>();
        groups.Push(([.. Enumerable.Range(0, other.Length)], solver.FreeCars()));
        while (groups.TryPop(out var group))
        {
            if (group.Cars.IsEmpty || !AskForEqualLoads(router, group.Slots, other))
            {
                continue;
            }

            var high = group.Cars.Copy();
            router.Route(high);
            var isHigh = group.Slots.ToLookup(router.Search.ReachedPeriod);
            if (isHigh.Count == 2)
            {
                groups.Push(([.. isHigh[true]], high));
                groups.Push(([.. isHigh[false]], group.Cars.Without(high)));
            }
        }

        return solver.Result();
    }

    /// <returns>Whether any slot is off the group's level.</returns>
    private static bool AskForEqualLoads(Router router, int[] slots, long[] other)
    {
        var flow = router.Flow;
        var grain = router.Flow.Network.Horizon.Grain;
        FillBin[] bins =
        [
            .. slots.Select(slot => new FillBin(
                Width: flow.Network.Seconds[slot],
                Depth: other[slot],
                Least: flow.Load(slot) - Math.Max(0, flow.Nodes.Surplus(Network.Root, slot)),
                Most: flow.Load(slot) + flow.Nodes.Residual(Network.Root, slot)
            )),
        ];
        var loads = new long[slots.Length];
        WaterFilling.Pour(bins, slots.Sum(flow.Load), grain, loads);
        router.Imbalances.ClearPeriods();
        foreach (var (slot, load) in slots.Zip(loads))
        {
            router.Imbalances.PeriodTowards(slot, load);
        }

        return slots.Any(slot => Math.Abs(router.Imbalances.Periods[slot]) > grain);
    }
}
