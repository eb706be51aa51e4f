using System.CommandLine;
using Aggregator.Domain;
using Aggregator.Formats.Scenarios;
using Aggregator.Studies.Reports;

namespace Aggregator.Host.Commands;

internal static class PlanCommand
{
    public static Command Create()
    {
        Option<string> position = new("--position")
        {
            Description = "What was bought, to be followed: start, end, power_kw.",
            HelpName = "file",
        };
        var objective = Choice.Of<Objective>(
            "--objective",
            "The least cost (the default), or the flattest total load."
        );
        Command command = new("plan", "Makes one plan, with every session known in advance.") { position, objective };
        var startCost = new StartCostOption(command);
        var scenario = new ScenarioArguments(command);
        command.SetFileAction(parsed =>
        {
            var options = scenario.Options(parsed);
            var input = ScenarioFolder.Read(scenario.Folder(parsed), options, out var clipped) with
            {
                Objective = parsed.GetValue(objective) ?? Objective.Cost,
            };
            input = input with { StartCost = startCost.Of(parsed) };
            if (input is { StartCost: > 0, Objective: Objective.Flatten })
            {
                throw new UsageException(
                    "--start-cost needs --objective cost: the flattest plan has no cost to weigh a start against."
                );
            }

            if (parsed.GetValue(position) is { } path)
            {
                input = input with { Position = PositionFile.Read(path, input, options) };
            }

            var report = PlanReport.Solve(input, TimeProvider.System, clipped: clipped);
            Publish(report, scenario.Out(parsed), parsed.InvocationConfiguration.Output);
        });
        return command;
    }

    public static void Publish(PlanReport report, string folder, TextWriter output)
    {
        OutputFolder.Write(folder, report);
        report.Print(output);
        output.WriteLine($"Report: {Path.Combine(folder, "report.html")}");
    }
}
