namespace Aggregator.Flexibility.Engine;

/// <summary>
/// Lowers a set's minimum energies and lower bounds to what a fair plan gives, which leaves a set that is not empty. It
/// costs one solve.
/// </summary>
internal static class Attainment
{
    public static FlexibilitySet Of(FlexibilitySet set)
    {
        var flow = new Solver(set, MeritOrder.AnyOrder(set.Horizon), SolveOptions.Default).Flow;
        var network = flow.Network;
        var missing = LowerLimits.Deficits(flow).Select(miss => miss.Node).ToHashSet();
        Car[] cars =
        [
            .. network.Cars.Select(
                (car, index) => car with { MinEnergy = Energy.Min(car.MinEnergy, new(flow.Cars.Totals[index])) }
            ),
        ];
        if (missing.Count == 0 && cars.SequenceEqual(network.Cars))
        {
            return set;
        }

        List<Box> boxes = [];
        for (var node = 0; node < network.Nodes.Length; node++)
        {
            if (network.Nodes[node].Box is { } box)
            {
                boxes.Add(missing.Contains(node) ? Lowered(box, flow, node) : box);
            }
        }

        return set.With(cars, boxes);
    }

    private static Box Lowered(Box box, Flow flow, int node)
    {
        var slots = Enumerable.Range(0, flow.Network.Slots);
        var carried = slots.Select(slot => new Power(flow.Nodes.Load(node, slot) / flow.Network.Seconds[slot]));
        var lower = slots.Select(box.Lower).Zip(carried, Power.Min);
        return new(box.Name, [.. slots.Select(box.Upper)], [.. lower]);
    }
}
