using System.Globalization;
using System.Xml.Linq;
using Aggregator.Domain;
using Aggregator.Formats.Scenarios;
using Aggregator.Studies.Generation;
using Aggregator.Studies.Reports;
using Aggregator.TestSupport;

namespace Aggregator.Formats.Tests;

public class PlanCommandTests
{
    [Fact]
    public async Task The_output_of_a_small_street_can_be_checked_on_paper()
    {
        using var street = new Street();

        await street.PlanAsync();

        // 14.625 kWh: 7.5 at 20, 5 at 60, and the last 2.125 at 100.
        var summary = Cli.Summary(street.Out);
        double[] figures =
        [
            .. "sessions energyKwh cost shortfallKwh belowLowerLimitKwh"
                .Split(' ')
                .Select(k => summary.GetProperty(k).GetDouble()),
        ];
        Assert.Equal([2, 14.625, 0.6625, 0, 0], figures);
        Assert.Equal(
            [
                "street,2026-01-16T19:00:00Z,2026-01-16T20:00:00Z,7.5,2.5,,10",
                "street,2026-01-16T20:00:00Z,2026-01-16T21:00:00Z,5,0,,5",
            ],
            File.ReadLines(street["out/feeder_load.csv"]).TakeLast(2)
        );
    }

    [Fact]
    public async Task A_plan_is_compared_with_what_the_cars_would_do_by_themselves()
    {
        using var street = new Street();

        await street.PlanAsync();

        // Alone, both cars take the second hour: 7.4 and 5.5 kWh at 20, and the last 1.725 at 60.
        var baselines = Cli.Summary(street.Out).GetProperty("baselines");
        Assert.Equal(
            ["Charging on arrival", "Each car's cheapest hours"],
            baselines.EnumerateArray().Select(one => one.GetProperty("name").GetString())
        );
        Assert.Equal(0.3615, baselines[1].GetProperty("cost").GetDouble(), 1e-5);
        Assert.True(baselines[1].GetProperty("worstOverloadKw").GetDouble() >= 5.4);
    }

    [Fact]
    public void Where_no_limit_binds_the_cheapest_hours_of_each_car_cost_what_the_plan_does()
    {
        var day = GeneratedDay.Create(new() { Sessions = 50, ExactTimes = true });
        var middle = day.Prices.Average(price => price.PerMwh);
        var free = day with
        {
            Feeders = [.. day.Feeders.Select(feeder => new Feeder(feeder.Id, feeder.ParentId))],
            Prices = [.. day.Prices.Select(price => price with { PerMwh = price.PerMwh - middle })],
        };

        var report = PlanReport.Solve(free, TimeProvider.System);

        Assert.Equal(report.Outcome.Cost, report.Baselines[1].Outcome.Cost, 0.01);
    }

    [Fact]
    public async Task Flatten_levels_the_cars_and_the_base_load_whatever_the_prices()
    {
        using var street = new Street(
            ("sessions.csv", Street.SessionsHeader + "a,street,2026-01-16T18:00Z,2026-01-16T21:00Z,11,9.5"),
            ("base_load.csv", Street.Files["base_load.csv"].Replace("street", "root"))
        );

        await street.PlanAsync("--objective", "flatten");

        Assert.Equal(
            [4, 1.5, 4],
            Cli.Cells(street["out/setpoints.csv"], 3)
                .Select(kw => Math.Round(double.Parse(kw, CultureInfo.InvariantCulture), 3))
        );
    }

    [Fact]
    public async Task A_short_stay_between_quarter_hours_gets_all_that_its_charger_gives()
    {
        using var street = new Street(
            ("sessions.csv", Street.SessionsHeader + "a,street,2026-01-16T18:05:00Z,2026-01-16T18:25:00Z,6,5")
        );

        await street.PlanAsync();

        Assert.Equal(
            ["a,2026-01-16T18:05:00Z,2026-01-16T18:25:00Z,6"],
            File.ReadLines(street["out/setpoints.csv"]).Skip(1)
        );
        Assert.Equal(["a,3,stay,"], File.ReadLines(street["out/shortfalls.csv"]).Skip(1));
    }

    [Fact]
    public async Task A_base_load_over_its_limit_and_a_missed_lower_limit_are_reported()
    {
        using var street = new Street(
            ("sessions.csv", Street.SessionsHeader),
            ("feeders.csv", "feeder_id,parent_id,max_kw,min_kw\nroot,,,1\nstreet,root,2,")
        );

        var run = await street.PlanAsync();

        Assert.Contains("most at \"street\", by 0.5 kW", run.Output);
        Assert.Equal(
            0.5,
            Cli.Summary(street.Out).GetProperty("baseLoadOverLimit")[0].GetProperty("worstKw").GetDouble()
        );
        Assert.Equal(3, Cli.Summary(street.Out).GetProperty("belowLowerLimitKwh").GetDouble());
    }

    [Fact]
    public async Task A_position_out_of_reach_gives_its_deviation_and_the_slots_that_prove_it()
    {
        using var street = new Street(("bought.csv", "start,end,power_kw\n2026-01-16T20:00Z,2026-01-16T20:30Z,9"));

        var run = await street.PlanAsync("--position", street["bought.csv"]);

        Assert.Equal(2, Cli.Summary(street.Out).GetProperty("deviationKwh").GetDouble());
        Assert.Equal(
            [
                "2026-01-16T20:00:00Z,2026-01-16T20:15:00Z,2.25,1.25,-1,too-much",
                "2026-01-16T20:15:00Z,2026-01-16T20:30:00Z,2.25,1.25,-1,too-much",
            ],
            File.ReadLines(street["out/delivery.csv"]).Skip(1)
        );
        Assert.Contains("at most 2.5 kWh", run.Output);

        await street.PlanAsync();
        Assert.False(File.Exists(street["out/delivery.csv"]));
    }

    [Fact]
    public async Task Clipping_cuts_a_stay_and_its_energy_and_says_so()
    {
        using var street = new Street(
            (
                "sessions.csv",
                Street.SessionsHeader
                    + """
                    half,street,2026-01-16T17:00Z,2026-01-16T19:00Z,7,6
                    gone,street,2026-01-16T10:00Z,2026-01-16T18:00Z,7,6
                    """
            )
        );

        var run = await street.PlanAsync("--clip-stays");

        Assert.Equal(3, Cli.Summary(street.Out).GetProperty("energyKwh").GetDouble());
        Assert.Contains("outside: 1. Stays cut to fit: 1.", run.Error);
    }

    [Theory]
    [InlineData("3x63A", 43.47)]
    [InlineData("1 x 25 A", 5.75)]
    [InlineData("7,4kW", 7.4)]
    public void A_fuse_size_is_a_power(string size, double kilowatts) =>
        Assert.Equal(kilowatts, FuseSize.Parse(size).Kilowatts);

    [Fact]
    public void A_written_scenario_reads_back_the_same()
    {
        using var folder = new TempFolder();
        var day = GeneratedDay.Create(new() { Sessions = 50, ExactTimes = true });

        ScenarioFolder.Write(folder.Path, day);

        Street.AssertSame(day, ScenarioFolder.Read(folder.Path));
    }

    [Fact]
    public async Task The_case_study_has_its_scenario_and_two_figures()
    {
        using var folder = new TempFolder();

        await Cli.SucceedAsync("case-study", "--out", folder.Path);

        var study = ScenarioFolder.Read(folder["scenario"]);
        Assert.Equal((2, 20, 48), (study.Feeders.Count, study.Sessions.Count, study.Prices.Count));
        Assert.Equal(0, Cli.Summary(folder.Path).GetProperty("shortfallKwh").GetDouble(), 0.001);
        int Count(string figure, string shape) =>
            XDocument.Load(folder[figure]).Descendants().Count(e => e.Name.LocalName == shape);
        Assert.Equal((5, 10), (Count("aggregate.svg", "polyline"), Count("disaggregation.svg", "polygon")));
    }
}
