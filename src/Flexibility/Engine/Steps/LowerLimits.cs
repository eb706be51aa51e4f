namespace Aggregator.Flexibility.Engine;

/// <summary>The energy by which a node's arc is below its lower bound in a slot.</summary>
internal readonly record struct ArcDeficit(int Node, int Slot, long Missing);

/// <summary>
/// Raises the flow to the lower limits, deepest nodes first. No later step lowers an arc that is at or below its limit.
/// </summary>
/// <remarks>
/// From an empty flow, each arc carries only what the limits at and below it ask for, so no upper limit is in the way
/// without need. All lower limits are therefore kept whenever that is possible. Each depth with a deficit costs two
/// maximum flows: one of energy that drivers need, and one of any energy.
/// </remarks>
internal static class LowerLimits
{
    public static void Keep(Router router)
    {
        var flow = router.Flow;
        var imbalances = router.Imbalances;
        var network = flow.Network;
        var byDepth = Deficits(flow)
            .Select(miss => miss.Node)
            .Distinct()
            .GroupBy(node => network.Nodes[node].Depth)
            .OrderByDescending(nodes => nodes.Key);
        foreach (var nodes in byDepth.Select(group => group.ToArray()).ToList())
        {
            // Energy that drivers need anyway comes first, as it costs nothing extra.
            for (var car = 0; car < network.Cars.Length; car++)
            {
                imbalances.SetCars()[car] = Math.Max(0, flow.BelowMinimum(car));
            }

            imbalances.ClearPeriods();
            router.RouteToLowerLimits(router.AllCars(), nodes);
            imbalances.CarsTakeAll(router.AllCars());
            imbalances.AllPeriodsTowards(0);
            router.RouteToLowerLimits(router.AllCars(), nodes);
        }
    }

    public static IEnumerable<ArcDeficit> Deficits(Flow flow) =>
        from node in Enumerable.Range(0, flow.Network.Nodes.Length)
        where flow.Network.Nodes[node].Box?.LowerMilliwatts is not null
        from slot in Enumerable.Range(0, flow.Network.Slots)
        where flow.Nodes.Surplus(node, slot) < -flow.Tolerance
        select new ArcDeficit(node, slot, -flow.Nodes.Surplus(node, slot));
}
