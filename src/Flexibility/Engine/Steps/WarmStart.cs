namespace Aggregator.Flexibility.Engine;

/// <summary>Lays previous schedules on the flow, as far as they still fit. Real cars go first.</summary>
/// <remarks>
/// The later steps are exact from any feasible flow and move only what they must, so most of these schedules stay. It
/// costs a walk to the root for each slot in which a car charged.
/// </remarks>
internal static class WarmStart
{
    public static void Run(Flow flow, ReadOnlySpan<ReadOnlyMemory<Run>> schedules)
    {
        foreach (var expected in (ReadOnlySpan<bool>)[false, true])
        {
            foreach (var (node, holder) in flow.Network.Nodes.Index())
            {
                for (var car = holder.FirstCar; car < holder.EndCar; car++)
                {
                    if (flow.Network.Cars[car].IsExpected == expected)
                    {
                        Lay(flow, car, node, schedules[car].Span);
                    }
                }
            }
        }
    }

    private static void Lay(Flow flow, int car, int node, ReadOnlySpan<Run> runs)
    {
        var stay = flow.Network.Cars[car];
        foreach (var run in runs)
        {
            var milliwatts = Math.Clamp(run.Power.Milliwatts, 0, stay.MaxPower.Milliwatts);
            for (var slot = Math.Max(run.FirstSlot, stay.FirstSlot); slot < Math.Min(run.EndSlot, stay.EndSlot); slot++)
            {
                var held = flow.Cars.Amount(node, car, slot);
                var amount = Math.Min(
                    (milliwatts * flow.Network.Seconds[slot]) - held,
                    Math.Min(flow.BelowMaximum(car), flow.Nodes.ResidualToRoot(node, slot))
                );
                if (amount > 0)
                {
                    flow.Cars.Change(node, car, slot, held, held + amount);
                    flow.Cars.Totals[car] += amount;
                    for (var above = node; above >= 0; above = flow.Network.Nodes[above].Parent)
                    {
                        flow.Nodes.AddInBulk(above, slot, amount);
                    }
                }
            }
        }
    }
}
