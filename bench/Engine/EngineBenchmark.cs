using System.CommandLine;
using System.Diagnostics;
using Aggregator.Domain;
using Aggregator.Formats.Scenarios;
using Aggregator.Planning;

namespace Aggregator.Bench;

/// <summary>The engine and the whole <c>plan</c> process beside OR-Tools, on the same input in the same run.</summary>
internal static class EngineBenchmark
{
    public static Command Create()
    {
        var workloads = new Argument<string[]>("SCENARIO")
        {
            Description = Workload.Help,
            DefaultValueFactory = _ => ["10000"],
        };
        var program = new Option<FileInfo>("--program")
        {
            Description = "A published `aggregator`, to time its whole `plan` process too.",
        };
        var command = new Command(
            "engine",
            "Times the engine beside OR-Tools' MinCostFlow, and checks that their optima agree."
        )
        {
            workloads,
            program,
        };
        command.SetAction(parsed =>
            parsed.GetRequiredValue(workloads).All(name => Compare(name, parsed.GetValue(program))) ? 0 : 1
        );
        return command;
    }

    private static bool Compare(string name, FileInfo? program)
    {
        var input = Workload.Read(name);
        var fleet = Fleet.Of(input);
        var plain = Contest.Engine(fleet.Set, fleet.Prices, fair: false);
        var fair = Contest.Engine(fleet.Set, fleet.Prices, fair: true);
        var (peer, theirs) = TimePeer(input);
        var plan = fleet.Set.Cheapest(fleet.Prices);
        var cost = plan.Profile.Select((energy, slot) => energy.KilowattHours * fleet.Prices[slot] / 1000).Sum();
        var shortfall = plan.Shortfalls.Sum(car => car.Missing.KilowattHours);
        var agree = Math.Abs(cost - theirs.Cost) < 1e-4 && Math.Abs(shortfall - theirs.ShortfallKwh) < 1e-4;

        Console.WriteLine(
            $"{name}: {input.Sessions.Count:N0} cars, {fleet.Grid.Count} slots, {Environment.ProcessorCount} cores"
        );
        Console.WriteLine($"  OR-Tools Solve()        {peer.TotalMilliseconds, 10:N1} ms");
        Console.WriteLine(
            $"  engine, with schedules  {plain.TotalMilliseconds, 10:N1} ms  {peer / plain:N0} times as fast"
        );
        Console.WriteLine(
            $"  and with fair shares    {fair.TotalMilliseconds, 10:N1} ms  "
                + $"adds {(fair - plain) / plain:0.00} of the engine's time"
        );
        if (program is not null)
        {
            var process = TimeProcess(program, name, input);
            Console.WriteLine(
                $"  whole plan process      {process.TotalMilliseconds, 10:N1} ms  "
                    + $"{process / peer:0.000} of OR-Tools' time"
            );
        }

        Console.WriteLine(
            $"  cost {cost:0.0000} and {theirs.Cost:0.0000}, short {shortfall:0.0000} and "
                + $"{theirs.ShortfallKwh:0.0000} kWh: {(agree ? "the optima agree" : "THE OPTIMA DIFFER")}"
        );
        return agree;
    }

    public static (TimeSpan Time, (double Cost, double ShortfallKwh) Optimum) TimePeer(PlanInput input)
    {
        var peer = new MinCostFlowPeer(input);
        try
        {
            var time = Contest.Each(
                input.Sessions.Count > 20_000 ? 1 : 5,
                () => peer.Solve(),
                prepare: () =>
                {
                    peer.Dispose();
                    peer = new(input);
                }
            );
            return (time, peer.Optimum());
        }
        finally
        {
            peer.Dispose();
        }
    }

    private static TimeSpan TimeProcess(FileInfo program, string name, PlanInput input)
    {
        var scratch = Directory.CreateTempSubdirectory("aggregator-bench-");
        try
        {
            var scenario = Directory.Exists(name) ? name : Path.Combine(scratch.FullName, "scenario");
            if (scenario != name)
            {
                ScenarioFolder.Write(scenario, input);
            }

            return Contest.Each(5, () =>
            {
                using var process = new Process
                {
                    StartInfo = new(
                        program.FullName,
                        ["plan", scenario, "--out", Path.Combine(scratch.FullName, "out")]
                    )
                    {
                        RedirectStandardOutput = true,
                    },
                };
                process.Start();
                process.StandardOutput.ReadToEnd();
                process.WaitForExit();
                if (process.ExitCode != 0)
                {
                    throw new InvalidOperationException($"plan ended with status {process.ExitCode}.");
                }
            });
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }
}
