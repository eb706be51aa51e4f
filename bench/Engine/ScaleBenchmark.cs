using System.CommandLine;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using Aggregator.Flexibility;
using Aggregator.Planning;

namespace Aggregator.Bench;

/// <summary>How the engine's time and memory grow with the fleet.</summary>
internal static class ScaleBenchmark
{
    public static Command Create()
    {
        var workloads = new Argument<string[]>("SCENARIO")
        {
            Description = Workload.Help,
            DefaultValueFactory = _ => ["10000", "100000", "1000000"],
        };
        var command = new Command(
            "scale",
            "Measures the engine on ever larger fleets, each as a ratio to the one before."
        )
        {
            workloads,
        };
        command.SetAction(parsed =>
        {
            (TimeSpan Time, double Bytes)? before = null;
            foreach (var name in parsed.GetRequiredValue(workloads))
            {
                var (set, prices, cars) = Read(name);
                var time = Contest.Engine(set, prices, fair: false);
                var bytes = Allocated(set, prices);
                Console.Write(
                    $"{cars, 10:N0} cars {time.TotalMilliseconds, 9:N1} ms {bytes / (1 << 20), 8:N1} MiB allocated"
                );
                if (before is { } smaller)
                {
                    Console.Write(
                        $"  {time / smaller.Time:0.0} times the time, {bytes / smaller.Bytes:0.0} times the memory"
                    );
                }

                Console.WriteLine();
                before = (time, bytes);
            }

            Console.WriteLine(
                "The whole process, input included, "
                    + $"peaked at {Process.GetCurrentProcess().PeakWorkingSet64 >> 20:N0} MiB."
            );
        });
        return command;
    }

    // Lets go of the sessions, or the collector would spend the engine's second core on walking them.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (FlexibilitySet Set, double[] Prices, int Cars) Read(string name)
    {
        var fleet = Fleet.Of(Workload.Read(name));
        return (fleet.Set, fleet.Prices, fleet.Cars.Length);
    }

    // All that one solve allocates, which is no less than what it holds at once.
    private static double Allocated(FlexibilitySet set, double[] prices)
    {
        var start = GC.GetTotalAllocatedBytes(precise: true);
        set.Cheapest(prices);
        return GC.GetTotalAllocatedBytes(precise: true) - start;
    }
}
