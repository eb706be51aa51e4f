using System.Globalization;
using System.Text.Json;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Formats.Bids;
using Aggregator.Formats.Scenarios;
using Aggregator.Host.Commands;
using Aggregator.Market;
using Aggregator.Studies.Generation;
using Aggregator.TestSupport;
using static Aggregator.Market.Tests.Given;

namespace Aggregator.Formats.Tests;

public sealed class BidsCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_smaller_bid_leaves_nothing_of_a_larger_one_behind()
    {
        ScenarioFolder.Write(_folder["large"], GeneratedDay.Create(new() { Sessions = 60, Headroom = 5 }));
        ScenarioFolder.Write(_folder["small"], GeneratedDay.Create(new() { Sessions = 3 }));

        Assert.Equal(4, (await BidAsync("large", "--profiles", "4")).Profiles.Count);
        Assert.Contains(
            "curvePoints",
            await File.ReadAllTextAsync(_folder["bid/nordpool.json"], TestContext.Current.CancellationToken)
        );
        var (_, said) = await RunAsync("bids", _folder["small"], "--out", _folder["bid"], "--profiles", "2");

        Assert.Contains("too small for Nord Pool", said);
        Assert.Equal(
            ["bids.csv", "bids.json", "curves.csv", "p1.csv", "p2.csv"],
            Directory.GetFiles(_folder["bid"], "*", SearchOption.AllDirectories).Select(Path.GetFileName).Order()
        );
    }

    [Fact]
    public async Task Expected_sessions_need_no_sessions_file_and_come_with_their_error()
    {
        var days = Enumerable
            .Range(-8, 9)
            .Select(day =>
                GeneratedDay.Create(
                    new()
                    {
                        Sessions = 40,
                        Seed = 20 + day,
                        Start = Noon.AddDays(day),
                    }
                )
            )
            .ToList();
        var past = days[..^1]
            .SelectMany((day, index) => day.Sessions.Select(session => session with { Id = $"{index}-{session.Id}" }))
            .ToList();
        ScenarioFolder.Write(
            _folder["past"],
            new(days[0].Feeders, past, [.. days[..^1].SelectMany(day => day.Prices)])
        );
        ScenarioFolder.Write(_folder["day"], days[^1]);
        File.Delete(_folder["day/sessions.csv"]);

        var bid = await BidAsync("day", "--history", _folder["past"], "--expected", "--profiles", "2");

        var meanNeed = past.Sum(session => session.MinEnergy.KilowattHours) / 8;
        Assert.Equal(meanNeed, bid.Envelope.MinCumulativeKwh[^1], 0.15 * meanNeed);
        Assert.InRange(bid.ExpectedError.Days, 4, 8);
        Assert.InRange(bid.ExpectedError.EnergyShare.Value, 0.01, 0.3);
    }

    [Theory]
    [InlineData("--expected needs --history", "--expected")]
    [InlineData("--profiles must be from 1 to 200", "--profiles", "0")]
    [InlineData("no-such-folder", "--history", "no-such-folder")]
    public async Task Bad_usage_is_named(string complaint, params string[] options)
    {
        ScenarioFolder.Write(_folder["day"], GeneratedDay.Create(new() { Sessions = 3 }));

        var (status, said) = await RunAsync(["bids", _folder["day"], "--out", _folder["bid"], .. options]);

        Assert.Equal(2, status);
        Assert.Contains(complaint, said);
    }

    [Theory]
    [Trait("Group", "SharedMaterial")]
    [InlineData]
    [InlineData("--exact-times", "--headroom", "0.2")]
    [InlineData("--solar", "--day", "2024-05-11")]
    public async Task An_outside_checker_finds_no_fault_in_plans_that_meet_the_profiles_of_a_real_day(
        params string[] options
    )
    {
        await SharedMaterial.RunToolAsync("make-scenario", [_folder["day"], .. options]);
        var bid = await BidAsync("day", "--profiles", "2");
        var mean = new BidProfile(
            "mean",
            [.. bid.Profiles[0].PowerKw.Zip(bid.Profiles[1].PowerKw, (first, second) => (first + second) / 2)]
        );
        await using (var file = File.Create(_folder["bid/profiles/mean.csv"]))
        {
            BidCsv.WritePosition(bid, mean, file);
        }

        foreach (var profile in new[] { bid.Profiles[1], mean })
        {
            var (status, said) = await RunAsync(
                "plan",
                _folder["day"],
                "--out",
                _folder["plan"],
                "--position",
                _folder[$"bid/profiles/{profile.Name}.csv"]
            );
            Assert.True(status == 0, said);
            Assert.Contains(
                "0 faults",
                await SharedMaterial.RunToolAsync("check-plan", _folder["day"], _folder["plan"])
            );

            var drawn = new MarketSlots(bid.Start, bid.BaselineKw.Count).Sum(
                File.ReadLines(_folder["plan/setpoints.csv"]).Skip(1).Select(Setpoint)
            );
            Assert.All(drawn, (energy, slot) =>
                Assert.Equal(profile.PowerKw[slot] / 4, energy.KilowattHours, WattHour)
            );
        }
    }

    private static PowerPeriod Setpoint(string row)
    {
        var (cells, culture) = (row.Split(','), CultureInfo.InvariantCulture);
        return new(
            DateTimeOffset.Parse(cells[1], culture),
            DateTimeOffset.Parse(cells[2], culture),
            Kw(double.Parse(cells[3], culture))
        );
    }

    private static async Task<(int Status, string Said)> RunAsync(params string[] arguments)
    {
        await using var said = new StringWriter();
        return (await AggregatorCommand.RunAsync(arguments, said, said), said.ToString());
    }

    private async Task<BidPublished> BidAsync(string scenario, params string[] options)
    {
        var (status, said) = await RunAsync(["bids", _folder[scenario], "--out", _folder["bid"], .. options]);
        Assert.True(status == 0, said);
        return JsonSerializer.Deserialize<BidPublished>(
            await File.ReadAllTextAsync(_folder["bid/bids.json"]),
            WireJson.Options
        );
    }
}
