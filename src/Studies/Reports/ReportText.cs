using Aggregator.Formats;
using static System.FormattableString;

namespace Aggregator.Studies.Reports;

/// <summary>A report as a command prints it.</summary>
public static class ReportText
{
    public static void Print(this PlanReport report, TextWriter output)
    {
        output.WriteLine($"{report.Title} from {Seconds.Text(report.Input.Start)} to {Seconds.Text(report.Input.End)}");
        PrintBlock(output, "Assumed and left out", report.Assumptions);
        if (report.Saving is { } saving)
        {
            PrintBlock(output, saving.Headline, [saving.Basis, saving.Unmet]);
        }

        PrintTotals(report, output);
        if (report.Baselines.Count > 0)
        {
            PrintComparison([.. report.Comparison()], output);
        }

        foreach (var warning in report.Warnings())
        {
            output.WriteLine(warning);
        }
    }

    private static void PrintBlock(TextWriter output, string heading, IReadOnlyList<string> lines)
    {
        if (lines.Count == 0)
        {
            return;
        }

        output.WriteLine();
        output.WriteLine(heading);
        foreach (var line in lines)
        {
            output.WriteLine($"  {line}");
        }
    }

    private static void PrintTotals(PlanReport report, TextWriter output)
    {
        var outcome = report.Outcome;
        output.WriteLine();
        Print($"Sessions   {outcome.Sessions:N0} on {PlanReport.Feeders(report.Input.Feeders.Count)}");
        Print($"Energy     {outcome.Energy.KilowattHours:N1} kWh, at a peak of {outcome.Peak.Kilowatts:N1} kW");
        Print($"Cost       {outcome.Cost:N2}");
        Print($"Shortfall  {outcome.Shortfall.KilowattHours:N1} kWh; sessions short: {report.Shortfalls.Count:N0}");
        if (report.Position is { } position)
        {
            Print($"Deviation  {position.Deviation.KilowattHours:N3} kWh from the position");
        }

        void Print(FormattableString line) => output.WriteLine($"  {Invariant(line)}");
    }

    private static void PrintComparison(List<Baseline> rows, TextWriter output)
    {
        var width = rows.Max(row => row.Name.Length);
        output.WriteLine();
        PrintRow("", "Cost", "Shortfall kWh", "Peak kW", "Worst overload kW", "Per MWh", "Limits");
        foreach (var row in rows)
        {
            PrintRow(
                row.Name,
                Invariant($"{row.Outcome.Cost:N2}"),
                Invariant($"{row.Outcome.Shortfall.KilowattHours:N1}"),
                Invariant($"{row.Outcome.Peak.Kilowatts:N1}"),
                Invariant($"{row.Outcome.WorstOverload.Kilowatts:N1}"),
                Invariant($"{row.Outcome.CostPerMwh:N2}"),
                row.Limits
            );
        }

        output.WriteLine();

        void PrintRow(
            string name,
            string cost,
            string unmet,
            string peak,
            string overload,
            string price,
            string limits
        ) =>
            output.WriteLine(
                $"  {name.PadRight(width)} {cost, 12} {unmet, 15} {peak, 10} {overload, 19} {price, 9}  {limits}"
            );
    }
}
