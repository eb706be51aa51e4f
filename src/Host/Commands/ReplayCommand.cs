using System.CommandLine;
using Aggregator.Formats;
using Aggregator.Planning;
using Aggregator.Planning.Live;
using Aggregator.Scenarios.Files;
using Aggregator.Scenarios.Replay;
using Aggregator.Scenarios.Reports;
using Spectre.Console;

namespace Aggregator.Host.Commands;

internal static class ReplayCommand
{
    public static Command Create()
    {
        Option<string> history = new("--history") { Description = "A scenario folder of earlier days, to learn who will come.", HelpName = "past" };
        Option<double> reserve = new("--reserve")
        {
            Description = "Scales the room held for cars that have not arrived; 0 holds none.",
            HelpName = "factor",
            DefaultValueFactory = _ => new LiveSettings().Reserve,
        };
        Command command = new("replay", "Runs the service on a simulated clock, and compares it with three other ways to charge.") { history, reserve };
        var arguments = new ScenarioArguments(command);
        command.SetFileAction(parsed =>
        {
            var (output, error) = (parsed.InvocationConfiguration.Output, parsed.InvocationConfiguration.Error);
            var options = arguments.Options(parsed) with { ClipStays = true, EstimateMissingPrices = true };
            var settings = new LiveSettings { Reserve = parsed.GetValue(reserve) };
            settings = options.Reading.TimeZone is { } zone && LiveSettings.IsZone(zone.Id) ? settings with { TimeZone = zone.Id } : settings;
            BadInputException.ThrowIfAny(settings.Faults().Select(fault => new FileFault(null, fault)));

            var scenario = ScenarioFolder.Read(arguments.Folder(parsed), options);
            var past = parsed.GetValue(history) is { } folder ? ScenarioFolder.ReadHistory(folder, options).Sessions : [];
            var known = ReplayHistory.Before(scenario, past, error.WriteLine);
            var started = TimeProvider.System.GetTimestamp();
            var drawn = WithProgressBar(error, progress => Replayer.Run(scenario, known, settings, progress));
            var report = new PlanReport(scenario, drawn, TimeProvider.System.GetElapsedTime(started)) { Title = "Replay", Baselines = Baselines.Of(scenario) };
            PlanCommand.Publish(report, arguments.Out(parsed), output);
        });
        return command;
    }

    private static Plan WithProgressBar(TextWriter error, Func<Action<double>?, Plan> replay)
    {
        // A bar that redraws itself would only litter a log.
        if (error != System.Console.Error || System.Console.IsErrorRedirected)
        {
            return replay(null);
        }

        return AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(error) }).Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context =>
            {
                var task = context.AddTask("Replaying", maxValue: 1);
                return replay(done => task.Value = done);
            });
    }
}
