using System.CommandLine;
using Aggregator.Domain;
using Aggregator.Formats;
using Aggregator.Formats.Scenarios;
using Aggregator.Planning.Live;
using Aggregator.Studies.Replay;
using Aggregator.Studies.Reports;
using Spectre.Console;

namespace Aggregator.Host.Commands;

internal static class ReplayCommand
{
    public static Command Create()
    {
        Option<string> history = new("--history")
        {
            Description = "A scenario folder of earlier days, to learn habits and prices from.",
            HelpName = "past",
        };
        Option<double> reserve = new("--reserve")
        {
            Description = "Scales the capacity held for cars that have not arrived; 0 holds none.",
            HelpName = "factor",
            DefaultValueFactory = _ => new LiveSettings().Reserve,
        };
        var statedOption = Choice.Of<Stated>("--stated", "What drivers tell the service on arrival; all by default.");
        Option<double?> unmetCost = new("--unmet-cost")
        {
            Description = "What a kWh that a driver goes without is taken to cost, where it is planned on a forecast.",
            HelpName = "price",
        };
        Command command = new(
            "replay",
            "Runs the service on a simulated clock, and compares it with other ways to charge."
        )
        {
            history,
            statedOption,
            unmetCost,
            reserve,
        };
        var startCost = new StartCostOption(command);
        var arguments = new ScenarioArguments(command);
        command.SetFileAction(parsed =>
        {
            var output = parsed.InvocationConfiguration.Output;
            var error = parsed.InvocationConfiguration.Error;
            var options = arguments.Options(parsed) with { ClipStays = true, AllowPriceGaps = true };
            var settings = new LiveSettings
            {
                Reserve = parsed.GetValue(reserve),
                StartCost = startCost.Of(parsed),
                UnmetCost = parsed.GetValue(unmetCost),
            };
            if (options.Reading.TimeZone is { } zone && LiveSettings.IsZone(zone.Id))
            {
                settings = settings with { TimeZone = zone.Id };
            }

            BadInputException.ThrowIfAny(settings.Faults().Select(fault => new FileFault(null, fault)));

            var stated = parsed.GetValue(statedOption) ?? Stated.All;
            var past = parsed.GetValue(history) is { } folder
                ? ScenarioFolder.ReadHistory(folder, options)
                : new([], []);
            var read = ScenarioFolder.Read(arguments.Folder(parsed), options, out var clipped);
            var scenario = stated.ApplyTo(MissingPrices.Estimate(read, past.Prices, options.Reading.Note));
            var known = ReplayHistory.Before(scenario, past.Sessions, error.WriteLine, stated);
            var pastPrices = PastRecords.PricesBefore(scenario.Start, past.Prices);
            var started = TimeProvider.System.GetTimestamp();
            var drawn = WithProgressBar(error, progress =>
                Replayer.Run(scenario, known, settings, stated, pastPrices, progress)
            );
            var report = new PlanReport(scenario, drawn, TimeProvider.System.GetElapsedTime(started))
            {
                Title = "Replay",
                Assumptions = Assumptions.OfReplay(scenario, clipped, stated, known, settings),
                Clipped = clipped,
                Baselines = Baselines.Of(scenario),
            };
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

        return AnsiConsole
            .Create(new() { Out = new AnsiConsoleOutput(error) })
            .Progress()
            .AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(),
                new ProgressBarColumn(),
                new PercentageColumn(),
                new RemainingTimeColumn()
            )
            .Start(context =>
            {
                var task = context.AddTask("Replaying", maxValue: 1);
                return replay(done => task.Value = done);
            });
    }
}
