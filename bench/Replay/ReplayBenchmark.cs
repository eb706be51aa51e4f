using System.CommandLine;
using System.Diagnostics;
using Aggregator.Domain;
using Aggregator.Formats.Scenarios;
using Aggregator.Planning;
using Aggregator.Planning.Live;
using Aggregator.Studies.Generation;
using Aggregator.Studies.Replay;
using Aggregator.Studies.Reports;
using static System.FormattableString;

namespace Aggregator.Bench;

/// <summary>
/// Times a replay of many days beside one plan that knows them all, and has <see cref="ArrivalsBenchmark"/> under it.
/// </summary>
internal static class ReplayBenchmark
{
    public static Command Create()
    {
        Option<string> scenario = new("--scenario")
        {
            Description = "A scenario folder; by default 28 generated days of 200 sessions.",
        };
        Option<string> history = new("--history") { Description = "A scenario folder of earlier days." };
        Command command = new("replay", "Times a replay of many days.")
        {
            scenario,
            history,
            ArrivalsBenchmark.Create(),
        };
        command.SetAction(parsed =>
        {
            var input = parsed.GetValue(scenario) is { } folder
                ? ScenarioFolder.Read(folder)
                : GeneratedDays.Create(new(), days: 28);
            var past = parsed.GetValue(history) is { } earlier ? ScenarioFolder.ReadHistory(earlier).Sessions : [];
            var known = ReplayHistory.Before(input, past, Console.Error.WriteLine);
            Console.WriteLine(
                Invariant($"{input.Sessions.Count:N0} sessions in {(input.End - input.Start).TotalDays:0.#} days")
            );
            Time("replay", input, () => Replayer.Run(input, known, new LiveSettings()));
            Time("foresight", input, () => Planner.Plan(input));
        });
        return command;
    }

    private static void Time(string name, PlanInput input, Func<Plan> run)
    {
        var watch = Stopwatch.StartNew();
        var plan = run();
        var seconds = watch.Elapsed.TotalSeconds;
        var outcome = Outcome.Of(input, plan);
        Console.WriteLine(
            Invariant(
                $"{name, -10} {seconds, 7:N2} s, cost {outcome.Cost:N2}, {outcome.Shortfall.KilowattHours:N1} kWh short"
            )
        );
    }
}
