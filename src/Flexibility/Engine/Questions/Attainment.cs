namespace Aggregator.Flexibility.Engine;

/// <summary>Lowers a set's minimums and lower bounds to what a fair plan gives.</summary>
internal static class Attainment
{
    public static FlexibilitySet Of(FlexibilitySet set)
    {
        var flow = new Solver(set, MeritOrder.AnyOrder(set.Horizon), SolveOptions.Default).Flow;
        var network = flow.Network;
        var missing = LowerLimits.Misses(flow).Select(miss => miss.Node).ToHashSet();
        Car[] cars =
        [
            .. network.Cars.Select(
                (car, index) => car with { MinEnergy = Energy.Min(car.MinEnergy, new(flow.Cars.Totals[index])) }
            ),
        ];
        return missing.Count == 0 && cars.SequenceEqual(network.Cars)
            ? set
            : set.With(
                cars,
                [
                    .. network
                        .Nodes.Select(node => node.Box)
                        .Select(
                            (box, node) => box is not null && missing.Contains(node) ? Lowered(box, flow, node) : box
                        )
                        .OfType<Box>(),
                ]
            );
    }

    private static Box Lowered(Box box, Flow flow, int node)
    {
        var slots = Enumerable.Range(0, flow.Network.Slots);
        return new(
            box.Name,
            [.. slots.Select(box.Upper)],
            [
                .. slots.Select(slot =>
                    Power.Min(box.Lower(slot), new(flow.Nodes.Load(node, slot) / flow.Network.Seconds[slot]))
                ),
            ]
        );
    }
}
