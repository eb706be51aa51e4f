namespace Aggregator.Flexibility.Engine;

/// <summary>Reads each car's runs off the flow, which is already the split of the profile.</summary>
internal static class ScheduleReader
{
    // Many cars share one array, a page. It stays below the size at which an array goes to the large object heap.
    private const int RunsPerPage = 4096;

    public static ReadOnlyMemory<Run>[] Read(Flow flow)
    {
        var network = flow.Network;
        var schedules = new ReadOnlyMemory<Run>[network.Cars.Length];
        Cores.For(network.Branches.Length, index =>
        {
            var branch = network.Branches[index];
            var page = Array.Empty<Run>();
            var used = 0;
            for (var node = branch.Top; node < branch.EndNode; node++)
            {
                for (var car = network.Nodes[node].FirstCar; car < network.Nodes[node].EndCar; car++)
                {
                    var mostRuns = network.Cars[car].EndSlot - network.Cars[car].FirstSlot;
                    if (page.Length - used < mostRuns)
                    {
                        var forLaterCars = Math.Min(RunsPerPage, 4 * (branch.EndCar - branch.FirstCar));
                        page = GC.AllocateUninitializedArray<Run>(mostRuns + forLaterCars);
                        used = 0;
                    }

                    var count = Write(flow, node, car, page.AsSpan(used));
                    schedules[car] = new(page, used, count);
                    used += count;
                }
            }
        });
        return schedules;
    }

    private static int Write(Flow flow, int node, int car, Span<Run> runs)
    {
        var inUse = flow.Cars.InUse(car);
        var unsaturated = flow.Cars.Unsaturated(car);
        var count = 0;
        for (var slot = inUse.Next(0); slot >= 0; slot = inUse.Next(slot))
        {
            var run = unsaturated.Has(slot)
                ? new Run(slot, slot + 1, new(flow.Cars.Amount(node, car, slot) / flow.Network.Seconds[slot]))
                : new Run(slot, inUse.NextOutsideOrIn(unsaturated, slot), flow.Network.Cars[car].MaxPower);
            slot = run.EndSlot;
            if (count > 0 && run.Power == runs[count - 1].Power && run.FirstSlot == runs[count - 1].EndSlot)
            {
                runs[count - 1] = runs[count - 1] with { EndSlot = run.EndSlot };
            }
            else if (run.Power > Power.Zero)
            {
                runs[count++] = run;
            }
        }

        return count;
    }
}
