namespace Aggregator.Flexibility.Engine;

/// <summary>
/// A first guess: car by car, those with the least choice first, each takes the cheapest room that is left. Any guess
/// leads to the optimum; a good one leaves little to route.
/// </summary>
internal static class FirstFill
{
    private const int Classes = 32;

    public static void Run(Flow flow, Openings openings)
    {
        var first = SlotsOf(openings.Rewarded, openings.Periods);
        (int Slot, long UpTo)[] all = [.. first, .. SlotsOf(openings.Costly, openings.Periods)];
        var rewarded = first.Length;
        foreach (var (car, node) in LeastChoiceFirst(flow, all))
        {
            if (rewarded > 0)
            {
                Fill(flow, car, node, all.AsSpan(0, rewarded), flow.BelowMaximum(car));
            }

            Fill(flow, car, node, all.AsSpan(rewarded), flow.BelowMinimum(car));
        }

        flow.Nodes.RefreshSets();
    }

    private static (int Slot, long UpTo)[] SlotsOf(List<Opening[]> groups, Periods periods) =>
        [.. groups.SelectMany(group => group).SelectMany(opening => periods.SlotsOf(opening.Period).Select(slot => (slot, opening.UpTo)))];

    private static void Fill(Flow flow, int car, int node, ReadOnlySpan<(int Slot, long UpTo)> openings, long wanted)
    {
        var (cars, nodes, left) = (flow.Cars, flow.Nodes, wanted);
        var withRoom = cars.WithRoom(car);
        for (var index = 0; index < openings.Length && left > flow.Tolerance; index++)
        {
            var (slot, upTo) = openings[index];
            if (withRoom.Has(slot) && nodes.RoomToRoot(node, slot) is var room && room > flow.Tolerance)
            {
                var held = cars.Amount(car, slot);
                var amount = Math.Min(Math.Min(left, room), cars.Capacity(car, slot) - held);
                if (upTo < Network.Unlimited && (amount = Math.Min(amount, upTo - flow.Load(flow.Network.Periods.Of(slot)))) <= 0)
                {
                    continue;
                }

                cars.Change(car, slot, held, held + amount);
                nodes.AddToRootInBulk(node, slot, amount);
                left -= amount;
            }
        }

        cars.Totals[car] += wanted - left;
    }

    private static (int Car, int Node)[] LeastChoiceFirst(Flow flow, (int Slot, long UpTo)[] openings)
    {
        var network = flow.Network;
        var need = 0L;
        for (var car = 0; car < network.Cars.Length; car++)
        {
            need += Math.Max(0, flow.BelowMinimum(car));
        }

        var goodSeconds = new long[network.Slots + 1];
        foreach (var (slot, upTo) in openings)
        {
            if (need > 0)
            {
                goodSeconds[slot + 1] = network.Seconds[slot];
                need -= Math.Min(upTo, flow.Nodes.Room(Network.Root, slot));
            }
        }

        for (var slot = 0; slot < network.Slots; slot++)
        {
            goodSeconds[slot + 1] += goodSeconds[slot];
        }

        var classes = new byte[network.Cars.Length];
        var starts = new int[(2 * Classes) + 1];
        for (var index = 0; index < classes.Length; index++)
        {
            ref readonly var car = ref network.Cars[index];
            var choice = goodSeconds[car.EndSlot] - goodSeconds[car.FirstSlot] - (flow.BelowMinimum(index) / (car.MaxPower.Milliwatts + 1.0));
            classes[index] = (byte)(Math.Clamp((int)(choice * Classes / (goodSeconds[^1] + 1)) + 1, 0, Classes - 1) + (car.IsExpected ? Classes : 0));
            starts[classes[index] + 1]++;
        }

        for (var index = 1; index < starts.Length; index++)
        {
            starts[index] += starts[index - 1];
        }

        var order = new (int, int)[classes.Length];
        foreach (var (node, start, end) in network.Segments)
        {
            for (var car = start; car < end; car++)
            {
                order[starts[classes[car]]++] = (car, node);
            }
        }

        return order;
    }
}
