using System.Text.Json;
using Aggregator.Flexibility;
using Aggregator.Formats;
using Aggregator.Scenarios.Files;

namespace Aggregator.Scenarios.Reports;

internal static class OutputFolder
{
    public static void Write(string folder, PlanReport report)
    {
        Directory.CreateDirectory(folder);

        // The setpoints need nothing worked out, so they are written while the feeders' loads are summed.
        var rest = Task.Run(() => WriteSetpoints(Path.Combine(folder, "setpoints.csv"), report));
        WriteShortfalls(Path.Combine(folder, "shortfalls.csv"), report);
        rest.GetAwaiter().GetResult();
        rest = Task.Run(() => WriteFeederLoad(Path.Combine(folder, "feeder_load.csv"), report));
        WriteSummary(Path.Combine(folder, "summary.json"), report);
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
        foreach (var (_, (id, missing, bottleneck)) in report.Shortfalls())
        {
            csv.Text(id).KilowattHours(missing).Text(bottleneck is null ? "stay" : "feeder").Text(bottleneck).EndRow();
        }
    }

    private static void WriteFeederLoad(string path, PlanReport report)
    {
        using var csv = new CsvWriter(path, "feeder_id", "start", "end", "ev_kw", "base_kw", "min_kw", "max_kw");
        foreach (var load in report.Outcome.Feeders)
        {
            foreach (var (room, cars) in load.Periods)
            {
                csv.Text(load.Feeder.Id).Time(room.Start).Time(room.End)
                    .Kilowatts(cars).Kilowatts(room.BaseLoad).Kilowatts(room.MinLimit).Kilowatts(room.MaxLimit).EndRow();
            }
        }
    }

    private static void WriteSummary(string path, PlanReport report)
    {
        using var file = File.Create(path);
        using var json = new Utf8JsonWriter(file, new JsonWriterOptions { Indented = true });
        json.WriteStartObject();
        json.WriteNumber("sessions", report.Outcome.Sessions);
        WriteFigures(json, report.Outcome);
        json.WriteNumber("solveMs", Math.Round(report.SolveTime.TotalMilliseconds, 1));
        json.WriteStartArray("baseLoadOverLimit");
        foreach (var load in report.Outcome.Feeders.Where(load => load.WorstBaseOverload > Power.Zero))
        {
            json.WriteStartObject();
            json.WriteString("feederId", load.Feeder.Id);
            json.WriteNumber("worstKw", load.WorstBaseOverload.Kilowatts);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        if (report.Baselines.Count > 0)
        {
            json.WriteStartArray("baselines");
            foreach (var (name, outcome) in report.Baselines)
            {
                json.WriteStartObject();
                json.WriteString("name", name);
                WriteFigures(json, outcome);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }

        json.WriteEndObject();
        json.Flush();
        file.WriteByte((byte)'\n');
    }

    private static void WriteFigures(Utf8JsonWriter json, Outcome outcome)
    {
        json.WriteNumber("energyKwh", Math.Round(outcome.Energy.KilowattHours, 6));
        json.WriteNumber("cost", Math.Round(outcome.Cost, 6));
        json.WriteNumber("shortfallKwh", Math.Round(outcome.Shortfall.KilowattHours, 6));
        json.WriteNumber("belowLowerLimitKwh", Math.Round(outcome.BelowLowerLimit.KilowattHours, 6));
        json.WriteNumber("peakKw", outcome.Peak.Kilowatts);
        json.WriteNumber("worstOverloadKw", outcome.WorstOverload.Kilowatts);
    }
}
