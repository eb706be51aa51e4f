using Aggregator.Formats.Results;
using Aggregator.Studies.Reports.Page;

namespace Aggregator.Studies.Reports;

/// <summary>Puts a report into a folder: its tables, its summary and its page.</summary>
public static class OutputFolder
{
    public static void Write(string folder, PlanReport report)
    {
        Directory.CreateDirectory(folder);
        var tables = new ResultTables(folder);

        // The setpoints need nothing worked out, so they are written while the feeders' loads are summed.
        var setpoints = Task.Run(() => tables.WriteSetpoints(report.Input, report.Plan));
        tables.WriteShortfalls(ShortfallLines(report));
        setpoints.GetAwaiter().GetResult();

        var feederLoad = Task.Run(() => tables.WriteFeederLoad(report.Outcome.Feeders));
        if (report.Position is { } position)
        {
            tables.WriteDelivery(position.Slots.Select(LineOf));
        }
        else
        {
            tables.DeleteDelivery();
        }

        SummaryFile.Write(Path.Combine(folder, "summary.json"), report);
        ReportPage.Write(Path.Combine(folder, "report.html"), report);
        feederLoad.GetAwaiter().GetResult();
    }

    private static IEnumerable<ShortfallLine> ShortfallLines(PlanReport report) =>
        report.Shortfalls.Select(item => new ShortfallLine(
            item.Shortfall,
            ShortfallCause.Of(item.Session, item.Shortfall)
        ));

    private static DeliveryLine LineOf(DeliverySlot slot)
    {
        var proof = slot.Proof switch
        {
            null => null,
            { IsTooMuch: true } => "too-much",
            _ => "too-little",
        };
        return new(slot.Start, slot.End, slot.Bought, slot.Delivered, proof);
    }
}
