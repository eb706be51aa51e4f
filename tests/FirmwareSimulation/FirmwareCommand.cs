using System.CommandLine;
using Aggregator.Contracts;

namespace Aggregator.FirmwareSimulation;

public static class FirmwareCommand
{
    // With these some seeds still fail. docs/failures.md says why.
    private const Habits Unmastered = Habits.RegisterOnly | Habits.IgnoresLimits | Habits.SlowMeter | Habits.WeakCar;

    private const int MostFailuresShown = 100;

    private static readonly Dictionary<string, Func<InboundMessage, InboundMessage>> Sabotages = new()
    {
        ["none"] = message => message,
        ["hide-readings"] = message =>
            message is SessionUpdated update ? update with { PowerKw = null, DeliveredKwh = null } : message,
        ["understate-ratings"] = message =>
            message is SessionStarted start ? start with { MaxPowerKw = 0.9 * start.MaxPowerKw } : message,
    };

    public static Command Create()
    {
        Option<int> first = new("--seed") { Description = "The first seed.", DefaultValueFactory = _ => 1 };
        Option<int> count = new("--count")
        {
            Description = "How many seeds. With 1, every event is printed.",
            DefaultValueFactory = _ => 2000,
        };
        Option<Habits[]> only = new("--habits")
        {
            Description = $"The habits that chargers may have. By default all but {Unmastered}.",
            DefaultValueFactory = _ => [Habits.All & ~Unmastered],
            AllowMultipleArgumentsPerToken = true,
        };
        Option<string> sabotage = new("--sabotage")
        {
            Description = "Falsifies the gateway's messages on purpose.",
            DefaultValueFactory = _ => "none",
        };
        sabotage.AcceptOnlyFromAmong([.. Sabotages.Keys]);
        Command command = new("firmware", "Steers simulated chargers over OCPP, and checks what really flows.")
        {
            first,
            count,
            only,
            sabotage,
        };
        command.SetAction(parsed =>
        {
            var seeds = Enumerable.Range(parsed.GetValue(first), parsed.GetValue(count)).ToList();
            var habits = parsed.GetValue(only).Aggregate((all, one) => all | one);
            EventClock.UseOneThread();
            return Print(Task.Run(() => RunAsync(seeds, habits, Sabotages[parsed.GetValue(sabotage)])).Result, habits);
        });
        return command;
    }

    private static async Task<List<FirmwareReport>> RunAsync(
        List<int> seeds,
        Habits habits,
        Func<InboundMessage, InboundMessage> sabotage
    )
    {
        List<FirmwareReport> reports = [];
        foreach (var seed in seeds)
        {
            try
            {
                reports.Add(
                    await FirmwareRun.RunAsync(seed, habits, sabotage, seeds is [_] ? Console.WriteLine : null)
                );
            }
            catch (Exception failure)
            {
                reports.Add(new(seed, [$"exception: {failure}"], Shares: [], Models: []));
            }
        }

        return reports;
    }

    private static int Print(List<FirmwareReport> reports, Habits habits)
    {
        var failed = reports.FindAll(report => report.Violations.Count > 0);
        foreach (var report in failed.Take(MostFailuresShown))
        {
            report.Violations.ForEach(violation => Console.WriteLine($"seed {report.Seed}, {violation}"));
        }

        var byCheck = failed
            .SelectMany(report => report.Violations.Select(violation => violation.Split(':')[0]).Distinct())
            .CountBy(check => check)
            .Select(check => $", {check.Value} by {check.Key}");
        var models = reports.SelectMany(report => report.Models).ToList();
        var rarest = RandomChargers
            .SingleHabits.Where(habit => habits.HasFlag(habit))
            .Select(habit => models.Count(model => model.Has(habit)))
            .DefaultIfEmpty()
            .Min();
        var shares = reports.SelectMany(report => report.Shares).ToList();
        Console.WriteLine($"{reports.Count} seeds, {failed.Count} failed{string.Concat(byCheck)}");
        Console.WriteLine(
            $"{models.Count} chargers, each habit on at least {rarest}, "
                + $"{reports.Sum(report => report.Setpoints)} setpoints"
        );
        Console.WriteLine(
            $"{reports.Count(report => report.OverloadedSeconds > 0)} seeds with an overload, which outlasted its "
                + $"reading by at most {reports.Max(report => report.LongestShownSeconds)} s where room could be made"
        );
        Console.WriteLine(
            $"{shares.Count} cars on a free feeder, which got at least {shares.DefaultIfEmpty().Min():P1} "
                + "of what they could"
        );
        return failed.Count == 0 ? 0 : 1;
    }
}
