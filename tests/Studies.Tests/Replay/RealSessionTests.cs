using System.Globalization;
using System.Text.RegularExpressions;
using Aggregator.Formats.Scenarios;
using Aggregator.Studies.Reports;
using Aggregator.TestSupport;

namespace Aggregator.Studies.Tests;

/// <summary>The commands on real sessions and prices, judged by a checker that is not ours.</summary>
[Trait("Group", "SharedMaterial")]
public sealed class RealSessionTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("", "")]
    [InlineData("--sessions 1000", "")]
    [InlineData("--headroom 0.2", "--fair")]
    [InlineData("--day 2024-05-11", "")]
    [InlineData("--day 2024-10-26", "")]
    [InlineData("--exact-times", "")]
    [InlineData("--solar", "--fair")]
    [InlineData("--solar --headroom 0.05", "--fair")]
    [InlineData("--min-power", "--slack 1")]
    [InlineData("--min-power --headroom 0.2 --exact-times", "--slack 1")]
    public async Task A_plan_is_optimal_with_few_starts(string scenario, string check)
    {
        await MakeAsync("day", scenario);

        var verdict = await RunAndCheckAsync(["plan"], $"--optimum {check}");

        Assert.InRange(
            double.Parse(
                Regex.Match(verdict, @"([\d.]+) starts per session").Groups[1].Value,
                CultureInfo.InvariantCulture
            ),
            0.9,
            2
        );
    }

    [Fact]
    public async Task A_replay_with_history_comes_close_to_foresight()
    {
        List<(Outcome Foresight, double Cost, double ShortKwh)> days = [];
        foreach (
            var day in new DateOnly[]
            {
                new(2024, 1, 30),
                new(2024, 3, 12),
                new(2024, 5, 11),
                new(2024, 8, 20),
                new(2024, 11, 5),
            }
        )
        {
            await Task.WhenAll(
                MakeAsync("day", $"--day {day:O}"),
                MakeAsync("past", $"--day {day.AddDays(-28):O} --days 28 --seed 2")
            );
            await RunAndCheckAsync(["replay", "--history", _folder["past"]], "");
            var (scenario, summary) = (ScenarioFolder.Read(_folder["day"]), Commands.Summary(_folder["out"]));
            days.Add(
                (Outcome.Of(scenario, Planner.Plan(scenario)), (double)summary["cost"], (double)summary["shortfallKwh"])
            );
        }

        Assert.InRange(days.Sum(day => day.Cost) / days.Sum(day => day.Foresight.Cost), 0.99, 1.03);
        Assert.InRange(
            days.Sum(day => day.ShortKwh - day.Foresight.Shortfall.KilowattHours)
                / days.Sum(day => day.Foresight.Need.KilowattHours),
            -1e-5,
            0.0015
        );
    }

    public void Dispose() => _folder.Dispose();

    private static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private Task<string> MakeAsync(string name, string options) =>
        SharedMaterial.RunToolAsync("make-scenario", [_folder[name], .. Words(options)]);

    private async Task<string> RunAndCheckAsync(string[] command, string check)
    {
        var (status, _, error) = await Commands.RunAsync([.. command, _folder["day"], "--out", _folder["out"]]);
        Assert.True(status == 0, error);
        return await SharedMaterial.RunToolAsync("check-plan", [_folder["day"], _folder["out"], .. Words(check)]);
    }
}
