using System.Globalization;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Formats.Scenarios;
using Aggregator.Host.Commands;
using Aggregator.Planning;
using Aggregator.Studies.Reports;

namespace Aggregator.Product.Tests;

public sealed class DemoTests
{
    [Fact]
    public async Task The_demo_ends_by_itself_having_kept_every_limit_at_nearly_the_best_cost()
    {
        using var folder = new TempFolder();
        await using StringWriter output = new(),
            progress = new();

        Assert.Equal(0, await AggregatorCommand.RunAsync(["demo", "--out", folder.Path], output, progress));

        Assert.Contains("20:00  the grid operator cuts the whole grid", progress.ToString(), StringComparison.Ordinal);
        Assert.Contains("Sessions   400", output.ToString(), StringComparison.Ordinal);
        var day = ScenarioFolder.Read(folder["scenario"]);
        var periods = File.ReadLines(folder["setpoints.csv"])
            .Skip(1)
            .Select(line => line.Split(','))
            .ToLookup(
                cells => cells[0],
                cells => new PowerPeriod(Time(cells[1]), Time(cells[2]), Power.FromKilowatts(Number(cells[3])))
            );
        var drawn = Outcome.Of(
            day,
            new([.. day.Sessions.Select(session => Schedule.Of([.. periods[session.Id]]))], [])
        );
        var best = Outcome.Of(day, Planner.Plan(day));

        Assert.Equal(2, day.Feeders.Sum(feeder => feeder.Limits.Count));
        Assert.Equal(Power.Zero, drawn.WorstOverload);
        Assert.True(
            best.Shortfall > Energy.Zero,
            "The repair should leave some cars at risk, for the console to show."
        );
        Assert.InRange((drawn.Shortfall - best.Shortfall).KilowattHours, -0.01, 0.02 * best.Need.KilowattHours);
        Assert.InRange(drawn.Cost / best.Cost, 0.9, 1.1);

        static DateTimeOffset Time(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);
        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }
}
