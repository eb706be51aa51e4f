using System.Text.Json.Nodes;
using Aggregator.Domain;
using Aggregator.Formats.Scenarios;
using Aggregator.Studies.Replay;
using Aggregator.Studies.Reports;
using Aggregator.TestSupport;

namespace Aggregator.Studies.Tests;

public sealed class ReplayReportTests : IDisposable
{
    private readonly TempFolder folder = new();

    private string Page => File.ReadAllText(folder["out/report.html"]);

    private JsonNode Summary => Commands.Summary(folder["out"]);

    [Fact]
    public async Task It_opens_with_what_was_assumed_and_then_the_saving()
    {
        var output = await RunAsync(
            "replay",
            new([Rated(10)], [Stay("car", 0, 2, 10, 10)], Hourly(100, 25)),
            "--reserve",
            "0"
        );

        string[] inOrder =
        [
            "Drivers state their true departure and energy",
            "13:00 on the day before, by the clock of Europe/Berlin",
            "No history is used",
            "base load are known in advance, and chargers obey",
            "Saves 0.75 (75.0%) against equal shares",
            "Unmet: 0.0 kWh (0.00% of the need), against 0.0 kWh",
            "Charging on arrival",
        ];
        Assert.Matches(string.Join(@"[\s\S]*", inOrder.Select(System.Text.RegularExpressions.Regex.Escape)), output);
        Assert.All(inOrder, text => Assert.Contains(text, Page, StringComparison.Ordinal));
        Assert.Matches("Charging on arrival .* obeyed", output);
        Assert.Matches("Unmanaged .* ignored", output);
        Assert.Equal(["assumptions", "outsidePrices", "saving"], Summary.AsObject().Take(3).Select(field => field.Key));
        Assert.Equal((0.75, 75), ((double)Summary["saving"]["money"], (double)Summary["saving"]["percent"]));
        Assert.Contains("every car gets its minimum energy", Page, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("replay")]
    [InlineData("plan")]
    public async Task Sessions_outside_the_prices_are_counted_and_not_said_to_be_served(string command)
    {
        Session[] cars =
        [
            Stay("in", 0, 2, 10, 5),
            Stay("half", 1, 3, 10, 8),
            Stay("before", -9, -5, 10, 7),
            Stay("after", 5, 9, 10, 9),
        ];

        var output = await RunAsync(command, new([Rated(30)], cars, Hourly(50, 50)), "--clip-stays");

        Assert.All([output, Page], text =>
        {
            Assert.Contains("outside the prices: 2 sessions, with 16.0 kWh", text, StringComparison.Ordinal);
            Assert.Contains("span of the prices: 1 session, by 4.0 kWh", text, StringComparison.Ordinal);
            Assert.DoesNotContain("every car gets", text, StringComparison.Ordinal);
        });
        Assert.Equal([2, 16, 1, 4], Summary["outsidePrices"].AsObject().Select(field => (double)field.Value));
    }

    [Fact]
    public async Task A_gap_in_the_prices_is_estimated_from_the_history_and_told()
    {
        ScenarioFolder.Write(
            folder["past"],
            new([Rated(10)], [Stay("old", -24, -20, 10, 5)], [new(At(-24), At(-20), 300)])
        );
        PlanInput scenario = new(
            [Rated(10)],
            [Stay("car", 1, 2, 10, 10)],
            [new(At(0), At(1), 50), new(At(2), At(3), 50)]
        );

        var output = await RunAsync(
            "replay",
            scenario,
            "--history",
            folder["past"],
            "--stated",
            "energy",
            "--unmet-cost",
            "2.5"
        );

        Assert.Contains("Prices are missing for 1 h", output, StringComparison.Ordinal);
        Assert.Contains("a history of 1 session,", output, StringComparison.Ordinal);
        Assert.Contains("but not their departure", output, StringComparison.Ordinal);
        Assert.Contains("is taken to cost 2.5.", output, StringComparison.Ordinal);
        Assert.Equal(3, (double)Summary["baselines"][0]["cost"], 1e-6);
    }

    [Fact]
    public void Energy_that_is_not_delivered_is_no_saving()
    {
        PlanInput scenario = new([Rated(10)], [Stay("car", 0, 2, 10, 20)], Hourly(80, 80));
        Schedule[] half = [Drawing((0, 1, 10))];

        var report = new PlanReport(scenario, new(half, PlanDiagnosis.InHindsight(scenario, half)), TimeSpan.Zero)
        {
            Baselines = Baselines.Of(scenario),
        };

        Assert.Equal(0, report.Saving.Money, 1e-9);
        Assert.Equal(0, report.Saving.Percent.Value, 1e-9);
        Assert.StartsWith(
            "Unmet: 10.0 kWh (50.00% of the need), against 0.0 kWh",
            report.Saving.Unmet,
            StringComparison.Ordinal
        );
        OutputFolder.Write(folder["out"], report);
        Assert.Equal("car,10,waited,", File.ReadAllLines(folder["out/shortfalls.csv"])[1]);
    }

    [Theory]
    [InlineData(50, 100, "Costs 0.50 (100.0%) more than equal shares at once")]
    [InlineData(-10, -40, "Saves 0.30 against equal shares at once")]
    public void A_loss_is_called_one_and_a_negative_bill_has_no_per_cent(double first, double second, string headline)
    {
        PlanInput scenario = new([Rated(10)], [Stay("car", 0, 2, 10, 10)], Hourly(first, second));

        var report = new PlanReport(scenario, new([Drawing((1, 2, 10))], []), TimeSpan.Zero)
        {
            Baselines = Baselines.Of(scenario),
        };

        Assert.Equal(headline, report.Saving.Headline);
    }

    [Theory]
    [InlineData("replay")]
    [InlineData("plan")]
    public async Task A_car_that_must_not_be_paused_draws_through_dear_hours(string command)
    {
        PlanInput scenario = new(
            [Rated(10)],
            [Stay("car", 0, 3, 10, 12) with { NeverPause = true }],
            Hourly(10, 1000, 10)
        );

        var output = await RunAsync(command, scenario);

        // The dear hour gets 6 A on one phase, which is 1.38 kWh. The other 10.62 kWh are cheap.
        Assert.Equal(1.38 + 0.1062, (double)Summary["cost"], 0.005);
        Assert.DoesNotContain("must not be paused", output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_pause_that_a_limit_forces_on_such_a_car_is_told()
    {
        var feeder = Rated(10) with { Limits = [new(At(1), At(2), new(Power.Zero))] };
        PlanInput scenario = new([feeder], [Stay("car", 0, 3, 10, 12) with { NeverPause = true }], Hourly(10, 10, 10));

        Assert.Contains(
            "must not be paused, but have to wait for power: 1",
            await RunAsync("plan", scenario),
            StringComparison.Ordinal
        );
    }

    public void Dispose() => folder.Dispose();

    private async Task<string> RunAsync(string command, PlanInput scenario, params string[] options)
    {
        ScenarioFolder.Write(folder["in"], scenario);
        var (status, output, error) = await Commands.RunAsync([
            command,
            folder["in"],
            "--out",
            folder["out"],
            .. options,
        ]);
        Assert.True(status == 0, error);
        return output;
    }
}
