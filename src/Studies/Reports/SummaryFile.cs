using System.Text.Json;
using Aggregator.Flexibility;
using Aggregator.Formats;

namespace Aggregator.Studies.Reports;

internal static class SummaryFile
{
    public static void Write(string path, PlanReport report)
    {
        using var file = File.Create(path);
        using var json = new Utf8JsonWriter(file, new JsonWriterOptions { Indented = true });
        json.WriteStartObject();
        WriteAssumptions(json, report);
        if (report.Saving is { } saving)
        {
            WriteSaving(json, saving);
        }

        json.WriteNumber("sessions", report.Outcome.Sessions);
        WriteFigures(json, report.Outcome);
        json.WriteNumber("solveMs", Math.Round(report.SolveTime.TotalMilliseconds, 1));
        json.WriteObjects(
            "baseLoadOverLimit",
            report.Outcome.Feeders.Where(load => load.WorstBaseOverload > Power.Zero),
            load =>
            {
                json.WriteString("feederId", load.Feeder.Id);
                json.WriteNumber("worstKw", load.WorstBaseOverload.Kilowatts);
            }
        );
        if (report.Position is { } position)
        {
            WriteDeviation(json, position);
        }

        if (report.Baselines.Count > 0)
        {
            json.WriteObjects("baselines", report.Baselines, baseline =>
            {
                json.WriteString("name", baseline.Name);
                json.WriteBoolean("obeysLimits", baseline.ObeysLimits);
                WriteFigures(json, baseline.Outcome);
            });
        }

        json.WriteEndObject();
        json.Flush();
        file.WriteByte((byte)'\n');
    }

    public static void WriteObjects<T>(
        this Utf8JsonWriter json,
        string name,
        IEnumerable<T> items,
        Action<T> writeFields
    )
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteAssumptions(Utf8JsonWriter json, PlanReport report)
    {
        json.WriteStartArray("assumptions");
        foreach (var sentence in report.Assumptions)
        {
            json.WriteStringValue(sentence);
        }

        json.WriteEndArray();
        json.WriteStartObject("outsidePrices");
        json.WriteNumber("sessionsLeftOut", report.Clipped.LeftOut);
        WriteKwh(json, "leftOutKwh", report.Clipped.LeftOutEnergy);
        json.WriteNumber("sessionsCut", report.Clipped.Cut);
        WriteKwh(json, "cutKwh", report.Clipped.CutEnergy);
        json.WriteEndObject();
    }

    private static void WriteSaving(Utf8JsonWriter json, Saving saving)
    {
        json.WriteStartObject("saving");
        json.WriteNumber("money", Math.Round(saving.Money, 6));
        if (saving.Percent is { } percent)
        {
            json.WriteNumber("percent", Math.Round(percent, 4));
        }

        WriteKwh(json, "comparedKwh", saving.Energy);
        WriteKwh(json, "shortfallKwh", saving.Own.Shortfall);
        WriteKwh(json, "equalSharesShortfallKwh", saving.EqualShares.Shortfall);
        json.WriteEndObject();
    }

    private static void WriteDeviation(Utf8JsonWriter json, PositionOutcome position)
    {
        WriteKwh(json, "deviationKwh", position.Deviation);
        json.WriteObjects("deviationProofs", position.Proofs, proof =>
        {
            json.WriteString("reason", proof.Reason);
            WriteKwh(json, "askedKwh", proof.Asked);
            WriteKwh(json, "boundKwh", proof.Bound);
            json.WriteObjects("periods", proof.Periods, period =>
            {
                json.WriteString("start", Seconds.Text(period.Start));
                json.WriteString("end", Seconds.Text(period.End));
            });
        });
    }

    private static void WriteFigures(Utf8JsonWriter json, Outcome outcome)
    {
        WriteKwh(json, "energyKwh", outcome.Energy);
        json.WriteNumber("cost", Math.Round(outcome.Cost, 6));
        WriteKwh(json, "shortfallKwh", outcome.Shortfall);
        WriteKwh(json, "belowLowerLimitKwh", outcome.BelowLowerLimit);
        json.WriteNumber("peakKw", outcome.Peak.Kilowatts);
        json.WriteNumber("worstOverloadKw", outcome.WorstOverload.Kilowatts);
    }

    private static void WriteKwh(Utf8JsonWriter json, string name, Energy energy) =>
        json.WriteNumber(name, Math.Round(energy.KilowattHours, 6));
}
