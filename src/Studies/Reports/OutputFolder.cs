using Aggregator.Formats;
using Aggregator.Formats.Scenarios;
using Aggregator.Studies.Reports.Page;

namespace Aggregator.Studies.Reports;

public static class OutputFolder
{
    public static void Write(string folder, PlanReport report)
    {
        Directory.CreateDirectory(folder);

        // The setpoints need nothing worked out, so they are written while the feeders' loads are summed.
        var rest = Task.Run(() => WriteSetpoints(Path.Combine(folder, "setpoints.csv"), report));
        WriteShortfalls(Path.Combine(folder, "shortfalls.csv"), report);
        rest.GetAwaiter().GetResult();
        rest = Task.Run(() => WriteFeederLoad(Path.Combine(folder, "feeder_load.csv"), report));
        WritePosition(Path.Combine(folder, "delivery.csv"), report.Position);
        SummaryFile.Write(Path.Combine(folder, "summary.json"), report);
        ReportPage.Write(Path.Combine(folder, "report.html"), report);
        rest.GetAwaiter().GetResult();
    }

    private static void WriteSetpoints(string path, PlanReport report)
    {
        using var csv = new CsvWriter(path, "session_id", "start", "end", "power_kw");
        for (var index = 0; index < report.Input.Sessions.Count; index++)
        {
            var session = report.Input.Sessions[index];
            foreach (var period in session.IsExpected ? [] : report.Plan.Schedules[index].Periods)
            {
                csv.Text(session.Id).Time(period.Start).Time(period.End).Kilowatts(period.Power).EndRow();
            }
        }
    }

    private static void WriteShortfalls(string path, PlanReport report)
    {
        using var csv = new CsvWriter(path, "session_id", "shortfall_kwh", "cause", "feeder_id");
        foreach (var (session, shortfall) in report.Shortfalls)
        {
            csv.Text(session.Id)
                .KilowattHours(shortfall.Missing)
                .Text(ShortfallCause.Of(session, shortfall))
                .Text(shortfall.BottleneckFeederId)
                .EndRow();
        }
    }

    private static void WriteFeederLoad(string path, PlanReport report)
    {
        using var csv = new CsvWriter(path, "feeder_id", "start", "end", "ev_kw", "base_kw", "min_kw", "max_kw");
        foreach (var load in report.Outcome.Feeders)
        {
            foreach (var (room, cars) in load.Periods)
            {
                csv.Text(load.Feeder.Id)
                    .Time(room.Start)
                    .Time(room.End)
                    .Kilowatts(cars)
                    .Kilowatts(room.BaseLoad)
                    .Kilowatts(room.MinLimit)
                    .Kilowatts(room.MaxLimit)
                    .EndRow();
            }
        }
    }

    private static void WritePosition(string path, PositionOutcome? position)
    {
        if (position is null)
        {
            // One from an earlier run would pass for this plan's.
            File.Delete(path);
            return;
        }

        using var csv = new CsvWriter(path, "start", "end", "bought_kwh", "delivered_kwh", "deviation_kwh", "proof");
        foreach (var (start, end, bought, delivered, proof) in position.Slots)
        {
            csv.Time(start)
                .Time(end)
                .KilowattHours(bought)
                .KilowattHours(delivered)
                .KilowattHours(delivered - bought)
                .Text(
                    proof is null ? null
                    : proof.IsTooMuch ? "too-much"
                    : "too-little"
                )
                .EndRow();
        }
    }
}
