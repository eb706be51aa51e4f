using Aggregator.Domain;
using Aggregator.Studies.Reports;
using Aggregator.Studies.Reports.Page;

namespace Aggregator.Studies.CaseStudy;

/// <summary>The paper's two figures, for a plan of <see cref="PaperCase"/>.</summary>
public static class CaseFigures
{
    private const string Ink = "#16211f";

    private static readonly string[] Colours =
    [
        "#4e79a7",
        "#f28e2b",
        "#59a14f",
        "#b07aa1",
        "#edc948",
        "#76b7b2",
        "#e15759",
        "#9c755f",
        "#ff9da7",
        "#bab0ac",
    ];

    /// <summary>Gives the paths of the files.</summary>
    public static string[] Write(string folder, PlanReport report)
    {
        var axis = new TimeAxis(report.Input.Start, report.Input.End, report.Input.Prices[0].End - report.Input.Start);
        string[] paths = [Path.Combine(folder, "aggregate.svg"), Path.Combine(folder, "disaggregation.svg")];
        File.WriteAllText(paths[0], Aggregate(report, axis).ToString());
        File.WriteAllText(paths[1], Disaggregation(report, report.Outcome.Feeders[0], axis).ToString());
        return paths;
    }

    private static Markup Aggregate(PlanReport report, TimeAxis axis)
    {
        var power = new StepChart(axis, "Power (kW)", top: 48, height: 300, highest: report.Outcome.Peak.Kilowatts);
        power.Band("All 20 cars", new double[axis.Count], axis.Means(report.Outcome.Fleet), "#d5dddb");
        foreach (var (load, colour) in report.Outcome.Feeders.Zip(Colours))
        {
            power.Line(load.Feeder.Id, axis.Means(load.Cars), colour);
            power.Line($"{load.Feeder.Id} limit", Limit(load, axis), colour, isDashed: true);
        }

        var prices = axis.Means(report.Input.Prices, price => (price.Start, price.End, price.PerMwh));
        var price = new StepChart(axis, "Price per MWh", top: 390, height: 110, highest: prices.Max());
        price.Line("Price", prices, Ink);
        return StepChart.Figure(
            "The cheapest load of the fleet and of each feeder, within the feeders' limits",
            power,
            price
        );
    }

    private static Markup Disaggregation(PlanReport report, FeederLoad load, TimeAxis axis)
    {
        var limit = Limit(load, axis);
        var chart = new StepChart(axis, "Power (kW)", top: 48, height: 320, highest: limit.Max());
        var cars = report.Input.Sessions.Zip(report.Plan.Schedules).Where(car => car.First.FeederId == load.Feeder.Id);
        var below = new double[axis.Count];
        foreach (var ((session, schedule), colour) in cars.Zip(Colours))
        {
            double[] above = [.. below.Zip(axis.Means(schedule), (others, own) => others + own)];
            chart.Band(session.Id, below, above, colour);
            below = above;
        }

        chart.Line("Limit", limit, Ink, isDashed: true);
        return StepChart.Figure($"The load of {load.Feeder.Id}, split among its ten cars", chart);
    }

    private static double[] Limit(FeederLoad load, TimeAxis axis) =>
        axis.Means(load.Periods, period =>
            (period.Headroom.Start, period.Headroom.End, period.Headroom.Most?.Kilowatts ?? 0)
        );
}
