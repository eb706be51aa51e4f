using System.CommandLine;
using System.Diagnostics;
using Aggregator.FaultSimulation;

namespace Aggregator.Bench;

internal static class SimulationBenchmark
{
    public static Command Create()
    {
        Option<int> first = new("--seed") { Description = "The first seed.", DefaultValueFactory = _ => 1 };
        Option<int> count = new("--count")
        {
            Description = "How many seeds. With 1, every event is printed.",
            DefaultValueFactory = _ => 10_000,
        };
        Option<string> sabotage = new("--sabotage") { Description = "Breaks the safety rule on purpose." };
        sabotage.AcceptOnlyFromAmong([.. Mutations.Kinds.Keys]);
        Command command = new("simulation", "Runs the service's logic among seeded faults, and checks the safety rule.")
        {
            first,
            count,
            sabotage,
        };
        command.SetAction(parsed => Run(parsed.GetValue(first), parsed.GetValue(count), parsed.GetValue(sabotage)));
        return command;
    }

    private static int Run(int first, int count, string? sabotage)
    {
        var clock = Stopwatch.StartNew();
        var reports = ParallelEnumerable
            .Range(first, count)
            .AsOrdered()
            .Select(seed =>
                FaultRun.Of(
                    seed,
                    sabotage is null ? null : Mutations.Kinds[sabotage],
                    count == 1 ? Console.WriteLine : null
                )
            )
            .ToList();
        var failed = reports.FindAll(report => report.Violation is not null);
        foreach (var report in failed.Take(10))
        {
            Console.WriteLine($"seed {report.Seed}: {report.Violation}");
        }

        Console.WriteLine($"{count} seeds in {clock.Elapsed.TotalSeconds:F1} s, {failed.Count} failed");
        Console.WriteLine(
            $"{reports.Sum(report => report.Setpoints)} setpoints ({reports.Sum(report => report.HeldBack)} held back, "
                + $"{reports.Sum(report => report.Retries)} retries), {reports.Sum(report => report.Crashes)} crashes"
        );
        return failed.Count == 0 ? 0 : 1;
    }
}
