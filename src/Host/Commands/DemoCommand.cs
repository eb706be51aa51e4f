using System.CommandLine;
using Aggregator.Formats.Scenarios;
using Aggregator.Host.Service;
using Aggregator.Studies.Demo;
using Aggregator.Studies.Reports;

namespace Aggregator.Host.Commands;

internal static class DemoCommand
{
    private static readonly TimeSpan WatchedStep = TimeSpan.FromSeconds(3);

    public static Command Create()
    {
        Option<string> folder = new("--out")
        {
            HelpName = "OUT",
            Description = "Writes what the cars drew, a report and the day's scenario here.",
        };
        Option<string> urls = new("--urls")
        {
            HelpName = "URL",
            Description = "Where to serve the console. Default: a free port on this machine",
        };
        Command command = new(
            "demo",
            "Runs the service through a generated day, faster than real time, with a live console."
        )
        {
            folder,
            urls,
        };
        command.SetAction(
            async (parsed, stopping) =>
            {
                try
                {
                    var address = parsed.GetValue(urls) ?? "http://127.0.0.1:0";
                    await RunAsync(address, parsed.GetValue(folder), parsed.InvocationConfiguration, stopping);
                }
                catch (OperationCanceledException) when (stopping.IsCancellationRequested)
                {
                    // That is how the demo ends at a terminal.
                }
            }
        );
        return command;
    }

    private static async Task RunAsync(
        string urls,
        string? folder,
        InvocationConfiguration streams,
        CancellationToken stopping
    )
    {
        var output = streams.Output;
        var progress = streams.Error;
        if (folder is not null)
        {
            // A folder that cannot be made should fail before the day is played.
            Directory.CreateDirectory(folder);
        }

        var day = DemoDay.First(TimeProvider.System);
        await using var service = await DemoService.StartAsync(day, urls, stopping);
        var console = service.App.Urls.First();
        await progress.WriteLineAsync($"Playing a day of {day.Input.Sessions.Count} cars. The console is at {console}");
        await PlayFirstDayAsync(service.Run, day, folder, output, progress, stopping);
        if (output == Console.Out && !Console.IsOutputRedirected)
        {
            await progress.WriteLineAsync(
                $"\nThe next evening now plays slowly: watch it at {console}  (Ctrl+C stops)"
            );
            await PlayOnAsync(service.Run, day, stopping);
        }
    }

    private static async Task PlayFirstDayAsync(
        DemoRun run,
        DemoDay day,
        string? folder,
        TextWriter output,
        TextWriter progress,
        CancellationToken stopping
    )
    {
        var report = await run.PlayAsync(
            day,
            now => day.Remark(now) is { } remark ? progress.WriteLineAsync(remark) : Task.CompletedTask,
            stopping
        );
        await progress.WriteLineAsync();
        if (folder is null)
        {
            report.Print(output);
            return;
        }

        ScenarioFolder.Write(Path.Combine(folder, "scenario"), day.Input);
        PlanCommand.Publish(report, folder, output);
    }

    /// <summary>Hurries through each afternoon, when there is little to see.</summary>
    private static async Task PlayOnAsync(DemoRun run, DemoDay day, CancellationToken stopping)
    {
        while (true)
        {
            day = day.Next();
            var evening = day.CutAt.AddHours(-3);
            await run.PlayAsync(
                day,
                now => now < evening ? Task.CompletedTask : Task.Delay(WatchedStep, stopping),
                stopping
            );
        }
    }
}
