using System.Text.Json.Nodes;
using Aggregator.Formats.Scenarios;
using Aggregator.TestSupport;

namespace Aggregator.Studies.Tests;

public sealed class ReplayCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public ReplayCommandTests() =>
        ScenarioFolder.Write(
            _folder["day"],
            new([Rated(10)], [Stay("early", 0, 3, 10, 10), Stay("late", 2, 3, 10, 10)], Hourly(90, 50, 10))
        );

    [Fact]
    public async Task It_prints_and_records_its_result_beside_the_baselines()
    {
        var (status, output, _) = await Commands.RunAsync(
            "replay",
            _folder["day"],
            "--out",
            _folder["out"],
            "--reserve",
            "0"
        );

        Assert.Equal(0, status);
        Assert.Matches(@"Aggregator +0\.10 +10\.0 +10\.0 +0\.0", output);
        Assert.Matches(@"Charging on arrival +1\.00 +0\.0 +10\.0 +0\.0", output);
        Assert.Matches(@"Each car's cheapest hours +0\.20 +0\.0 +20\.0 +10\.0", output);
        Assert.Matches(@"Perfect foresight +0\.60 +0\.0 +10\.0 +0\.0", output);
        Assert.Equal(
            [1, 0.2, 0.6, 1, 1],
            Summary()["baselines"].AsArray().Select(baseline => (double)baseline["cost"])
        );
        Assert.All(["setpoints.csv", "shortfalls.csv", "feeder_load.csv", "report.html"], name =>
            Assert.True(File.Exists(Path.Combine(_folder["out"], name)))
        );
    }

    [Fact]
    public async Task With_history_it_leaves_room_for_the_latecomer()
    {
        var past = Enumerable.Range(1, 7).Select(day => Stay($"past{day}", 2 - (24 * day), 3 - (24 * day), 10, 10));
        ScenarioFolder.Write(_folder["past"], new([Rated(10)], [.. past], [new(At(-7 * 24), Noon, 50)]));

        await Commands.RunAsync("replay", _folder["day"], "--out", _folder["out"], "--history", _folder["past"]);

        Assert.Equal(0, (double)Summary()["shortfallKwh"], 0.01);
    }

    [Theory]
    [InlineData("--reserve", "-1", "Reserve must be from 0")]
    [InlineData("--reserve", "much", "--reserve")]
    [InlineData("--stated", "some", "all, departure, energy, none")]
    [InlineData("--unmet-cost", "-1", "UnmetCost must be from 0")]
    [InlineData("--unmet-cost", "NaN", "UnmetCost must be from 0")]
    [InlineData("--history", "no-such-folder", "no-such-folder")]
    public async Task A_bad_option_is_named_and_nothing_is_written(string option, string value, string told)
    {
        var (status, _, error) = await Commands.RunAsync(
            "replay",
            _folder["day"],
            "--out",
            _folder["out"],
            option,
            value
        );

        Assert.Equal(2, status);
        Assert.Contains(told, error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(_folder["out"]));
    }

    public void Dispose() => _folder.Dispose();

    private JsonNode Summary() => Commands.Summary(_folder["out"]);
}
