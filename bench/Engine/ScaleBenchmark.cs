using System.CommandLine;
using Aggregator.Planning;

namespace Aggregator.Bench;

/// <summary>How the engine's time and memory grow with the fleet.</summary>
internal static class ScaleBenchmark
{
    public static Command Create()
    {
        var workloads = new Argument<string[]>("SCENARIO") { Description = Workload.Help, DefaultValueFactory = _ => ["10000", "100000", "1000000"] };
        var command = new Command("scale", "Measures the engine on ever larger fleets, each as a ratio to the one before.") { workloads };
        command.SetAction(parsed =>
        {
            (TimeSpan Time, double Bytes)? before = null;
            foreach (var name in parsed.GetRequiredValue(workloads))
            {
                var fleet = Fleet.Of(Workload.Read(name));
                var time = Contest.Engine(fleet, fair: false);
                var bytes = Allocated(fleet);
                Console.WriteLine($"{fleet.Cars.Length,10:N0} cars {time.TotalMilliseconds,9:N1} ms {bytes / (1 << 20),8:N1} MiB allocated"
                    + (before is { } smaller ? $"  {time / smaller.Time:0.0} times the time, {bytes / smaller.Bytes:0.0} times the memory" : ""));
                before = (time, bytes);
            }
        });
        return command;
    }

    // All that one solve allocates, which is no less than what it holds at once.
    private static double Allocated(Fleet fleet)
    {
        var start = GC.GetTotalAllocatedBytes(precise: true);
        fleet.Set.Cheapest(fleet.Prices);
        return GC.GetTotalAllocatedBytes(precise: true) - start;
    }
}
