using System.Runtime.InteropServices;

namespace Aggregator.Flexibility.Engine;

/// <summary>Reads each car's runs off the flow, which is already the split of the profile.</summary>
internal static class ScheduleReader
{
    // A chunk's runs stay below the size at which an array goes to the large object heap.
    private const int CarsPerChunk = 512;

    public static ReadOnlyMemory<Run>[] Read(Flow flow)
    {
        var schedules = new ReadOnlyMemory<Run>[flow.Network.Cars.Length];
        List<Run> runs = [];
        Span<int> ends = stackalloc int[CarsPerChunk];
        for (var first = 0; first < schedules.Length; first += CarsPerChunk)
        {
            var count = Math.Min(CarsPerChunk, schedules.Length - first);
            runs.Clear();
            for (var index = 0; index < count; index++)
            {
                AddRuns(flow, first + index, runs);
                ends[index] = runs.Count;
            }

            var chunk = runs.ToArray();
            for (var (index, start) = (0, 0); index < count; start = ends[index++])
            {
                schedules[first + index] = new(chunk, start, ends[index] - start);
            }
        }

        return schedules;
    }

    private static void AddRuns(Flow flow, int car, List<Run> runs)
    {
        var inUse = flow.Cars.InUse(car);
        var withRoom = flow.Cars.WithRoom(car);
        var last = new Run(0, -1, Power.Zero);
        for (var slot = inUse.Next(0); slot >= 0; slot = inUse.Next(slot))
        {
            var run = withRoom.Has(slot)
                ? new Run(slot, slot + 1, new(flow.Cars.Amount(car, slot) / flow.Network.Seconds[slot]))
                : new Run(slot, inUse.NextOutsideOrIn(withRoom, slot), flow.Network.Cars[car].MaxPower);
            slot = run.EndSlot;
            if (run.FirstSlot == last.EndSlot && run.Power == last.Power)
            {
                CollectionsMarshal.AsSpan(runs)[^1] = last = last with { EndSlot = run.EndSlot };
            }
            else if (run.Power > Power.Zero)
            {
                runs.Add(last = run);
            }
        }
    }
}
