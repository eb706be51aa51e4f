using Aggregator.Domain;
using Aggregator.Flexibility;
using static Aggregator.Studies.Reports.Page.Markup;

namespace Aggregator.Studies.Reports.Page;

/// <summary>
/// One page that needs no other file and no network. Its figures and tables are plain HTML; only the charts need
/// scripts.
/// </summary>
internal static class ReportPage
{
    private const int FeedersShown = 10;
    private const int ShortfallsShown = 100;

    public static void Write(string path, PlanReport report)
    {
        var input = report.Input;
        var busiest = Busiest(report);
        var page = Of(
            $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
            <title>{report.Title} · Aggregator</title>
            <style>{Resource("uPlot.min.css")}{Resource("report.css")}</style>
            </head>
            <body><main>
            <header>
            <h1>{report.Title}</h1>
            <p class="quiet" id="span">{input.Start:yyyy-MM-dd HH:mm} to {input.End:yyyy-MM-dd HH:mm} UTC</p>
            </header>
            {Assumed(report)}
            {Saved(report)}
            {Tiles(report)}
            {report.Warnings().Select(warning => Of($"<p class=\"note\">{warning}</p>"))}
            {Comparison(report)}
            <section>
            <h2>Load against limits and prices</h2>
            <p class="quiet">All the cars, on top of the base load. Drag to zoom in, and double-click to zoom out.</p>
            <div id="fleet"></div><div id="prices"></div>
            </section>
            {Position(report)}
            {Feeders(report, busiest)}
            {Shortfalls(report)}
            </main>
            <script type="application/json" id="data">{Trusted(ChartData.Of(report, busiest))}</script>
            <script>/*! uPlot: {Resource("uPlot.LICENSE")}*/{Resource("uPlot.iife.min.js")}</script>
            <script type="module">{Resource("charts.js")}</script>
            </body>
            </html>

            """
        );
        File.WriteAllText(path, page.ToString());
    }

    /// <summary>
    /// Those that are longest at their limit, and among them at least one that has cars of its own to show.
    /// </summary>
    private static List<FeederLoad> Busiest(PlanReport report)
    {
        var ranked = report
            .Outcome.Feeders.OrderByDescending(load => (load.TimeAtLimit, load.PeakUse, load.Cars.Energy))
            .ToList();
        var withCars = report.Input.Sessions.Select(session => session.FeederId).ToHashSet();
        return [.. ranked.Take(FeedersShown).Union(ranked.Where(load => withCars.Contains(load.Feeder.Id)).Take(1))];
    }

    private static Markup Assumed(PlanReport report) =>
        report.Assumptions.Count == 0
            ? Empty
            : Of(
                $"""
                <section>
                <h2>Assumed and left out</h2>
                <ul>{report.Assumptions.Select(sentence => Of($"<li>{sentence}</li>"))}</ul>
                </section>
                """
            );

    private static Markup Saved(PlanReport report) =>
        report.Saving is not { } saving
            ? Empty
            : Of(
                $"""
                <section>
                <h2 class="figure">{saving.Headline}</h2>
                <p class="{(saving.LeavesMoreUnmet ? "warn" : "")}">{saving.Unmet}</p>
                <p class="quiet">{saving.Basis} Equal shares at once is plain load balancing, which ignores prices.</p>
                </section>
                """
            );

    private static Markup Tiles(PlanReport report)
    {
        var outcome = report.Outcome;
        var kwh = outcome.Energy.KilowattHours;
        var shortSessions = report.Shortfalls.Count;
        var served =
            outcome.Need > Energy.Zero
                ? 100 * (1 - (outcome.Shortfall.KilowattHours / outcome.Need.KilowattHours))
                : 100;

        // Rounding must not claim that all was met while a driver is short.
        served = shortSessions > 0 ? Math.Min(served, 99.99) : served;
        var isOver = outcome.WorstOverload > Power.Zero;
        var shortfallStyle = shortSessions > 0 ? "warn" : "";
        var shortKwh = outcome.Shortfall.KilowattHours;
        return Of(
            $"""
            <dl class="tiles">
            {Tile("Sessions", $"{outcome.Sessions:N0}", $"{shortSessions:N0} left short")}
            {Tile("Energy", $"{kwh:N0} kWh", $"peak {outcome.Peak.Kilowatts:N0} kW")}
            {Tile("Cost", $"{outcome.Cost:N2}", $"{outcome.CostPerMwh:N2} per MWh")}
            {Tile("Shortfall", $"{shortKwh:N1} kWh", $"{served:0.##}% of need met", shortfallStyle)}
            {Tile("Worst overload", $"{outcome.WorstOverload.Kilowatts:N1} kW", $"on any feeder", isOver ? "bad" : "")}
            </dl>
            """
        );
    }

    private static Markup Tile(string name, FormattableString figure, FormattableString remark, string style = "")
    {
        var value = Of($"<dd class=\"figure {style}\">{Of(figure)}</dd>");
        return Of($"<div><dt>{name}</dt>{value}<dd class=\"quiet\">{Of(remark)}</dd></div>");
    }

    private static Markup ComparisonRow(Baseline row, double dearest)
    {
        var outcome = row.Outcome;
        var overloadStyle = outcome.WorstOverload > Power.Zero ? "bad" : "";
        return Of(
            $"""
            <tr><th scope="row">{row.Name}</th><td>{outcome.Cost:N2}</td>
            <td>{outcome.CostPerMwh:N2}</td>{Bar(dearest > 0 ? outcome.CostPerMwh / dearest : 0)}
            <td>{outcome.Shortfall.KilowattHours:N1}</td><td>{outcome.Peak.Kilowatts:N1}</td>
            <td class="{overloadStyle}">{outcome.WorstOverload.Kilowatts:N1}</td>
            <td>{row.Limits}</td></tr>
            """
        );
    }

    private static Markup Comparison(PlanReport report)
    {
        if (report.Baselines.Count == 0)
        {
            const int Most = PlanReport.MostSessionsCompared;
            var why = Of($"A plan of over {Most:N0} sessions is not compared with baselines; a replay is.");
            return report.Outcome.Sessions > Most ? Of($"<p class=\"quiet\">{why}</p>") : Empty;
        }

        var dearest = report.Comparison().Max(row => row.Outcome.CostPerMwh);
        var rows = report.Comparison().Select(row => ComparisonRow(row, dearest));
        string[] headers =
        [
            "Policy",
            "Cost",
            "Per MWh",
            "",
            "Shortfall, kWh",
            "Peak, kW",
            "Worst overload, kW",
            "Limits",
        ];
        return Of(
            $"""
            <section>
            <h2>Comparison with the baselines</h2>
            <p class="quiet">The same cars, charged in other ways.
            A lower cost is no gain where it overloads a feeder or leaves drivers short.</p>
            {Table(headers, rows)}
            <h3 id="baselines-title">The load of the cars</h3><div id="baselines"></div>
            </section>
            """
        );
    }

    private static Markup Position(PlanReport report) =>
        report.Position is not { } position
            ? Empty
            : Of(
                $"""
                <section>
                <h2>Bought against delivered</h2>
                <p class="quiet">The deviation is {position.Deviation.KilowattHours:N1} kWh.
                delivery.csv has each slot.</p>
                <div id="position"></div>
                </section>
                """
            );

    private static Markup FeederRow(FeederLoad load, TimeSpan horizon)
    {
        var peakUse = load.PeakUse > 0 ? Of($"{100 * load.PeakUse:N0}%") : Of($"–");
        return Of(
            $"""
            <tr><th scope="row"><button type="button">{load.Feeder.Id}</button></th>
            <td>{load.TimeAtLimit.TotalHours:N1}</td>{Bar(load.TimeAtLimit / horizon)}
            <td>{peakUse}</td><td>{load.Cars.Energy.KilowattHours:N0}</td></tr>
            """
        );
    }

    private static Markup Feeders(PlanReport report, List<FeederLoad> busiest)
    {
        var rows = busiest.Select(load => FeederRow(load, report.Input.End - report.Input.Start));
        return busiest.Count == 0
            ? Empty
            : Of(
                $"""
                <section id="feeders">
                <h2>The busiest feeders</h2>
                <p class="quiet">{busiest.Count:N0} of {report.Input.Feeders.Count:N0},
                by the time that the cars fill their headroom. Choose one to see it below.</p>
                {Table(["Feeder", "Hours at the limit", "", "Peak use of headroom", "Cars, kWh"], rows)}
                <h3 id="feeder-title">Load</h3><div id="feeder"></div>
                <h3 id="stack-title">Cars</h3><p class="quiet">Point at a band to name it.</p><div id="stack"></div>
                </section>
                """
            );
    }

    private static Markup Shortfalls(PlanReport report)
    {
        var all = report.Shortfalls;
        var causes = all.GroupBy(item => Cause(item.Session, item.Shortfall))
            .Select(group =>
                (Cause: group.Key, Count: group.Count(), Kwh: group.Sum(item => item.Shortfall.Missing.KilowattHours))
            )
            .OrderByDescending(cause => cause.Kwh)
            .ToList();
        var byCause = causes
            .Take(FeedersShown)
            .Select(cause =>
                Of(
                    $"""
                    <tr><th scope="row">{cause.Cause}</th>
                    <td>{cause.Kwh:N2}</td>{Bar(cause.Kwh / causes[0].Kwh)}<td>{cause.Count:N0}</td></tr>
                    """
                )
            );
        var bySession = all.OrderByDescending(item => item.Shortfall.Missing)
            .Take(ShortfallsShown)
            .Select(item =>
                Of(
                    $"""
                    <tr><th scope="row">{item.Session.Id}</th><td>{item.Shortfall.Missing.KilowattHours:N2}</td>
                    <td>{item.Session.MinEnergy.KilowattHours:N2}</td>
                    <td class="text">{Cause(item.Session, item.Shortfall)}</td></tr>
                    """
                )
            );
        var none = report.Clipped.Any
            ? "None within the span of the prices. What lies outside it was left out, as said above."
            : "None: every car gets its minimum energy.";
        return all.Count == 0
            ? Of($"<section><h2>Shortfalls</h2><p class=\"quiet\">{none}</p></section>")
            : Of(
                $"""
                <section id="shortfalls">
                <h2>Shortfalls</h2>
                <p class="quiet">The largest causes, and the sessions that miss the most.
                shortfalls.csv has all {all.Count:N0}.</p>
                {Table(["Cause", "Short, kWh", "", "Sessions"], byCause)}
                {Table(["Session", "Short, kWh", "Needed, kWh", "Cause"], bySession)}
                </section>
                """
            );
    }

    private static string Cause(Session session, Shortfall shortfall) =>
        ShortfallCause.Of(session, shortfall) switch
        {
            ShortfallCause.Feeder => $"the limit of {shortfall.BottleneckFeederId}",
            ShortfallCause.Waited => "it waited although there was room",
            _ => "the stay is too short",
        };

    private static Markup Table(string[] headers, IEnumerable<Markup> rows) =>
        Of(
            $"""
            <div class="scroll" tabindex="0"><table>
            <thead><tr>{headers.Select(HeaderCell)}</tr></thead>
            <tbody>{rows}</tbody>
            </table></div>
            """
        );

    private static Markup HeaderCell(string header) =>
        header == "" ? Of($"<td class=\"bar\"></td>") : Of($"<th scope=\"col\">{header}</th>");

    private static Markup Bar(double share) =>
        Of($"<td class=\"bar\"><span style=\"width:{100 * Math.Clamp(share, 0, 1):0.#}%\"></span></td>");

    private static Markup Resource(string name)
    {
        using var reader = new StreamReader(
            typeof(ReportPage).Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(name)
        );
        return Trusted(reader.ReadToEnd());
    }
}
