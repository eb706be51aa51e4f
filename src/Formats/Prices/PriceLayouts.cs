using System.Globalization;
using System.Text.RegularExpressions;
using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Prices;

/// <summary>
/// Rearranges the tables that lack a column of dates or a column of prices, so that each row has both.
/// </summary>
internal static partial class PriceLayouts
{
    private const int RowsSearched = 20;
    private const int FewestHours = 23;

    private static readonly string[] DateParts =
    [
        "=year =jahr =año =anno =année",
        "=month =monat =mes =mese =mois",
        "=day =tag =día =dia =giorno =jour",
    ];

    public static CellGrid AsRows(CellGrid grid)
    {
        if (OmieReport.AsRows(grid) is { } report)
        {
            return report;
        }

        // OMIE's marginalpdbc files have only their own name above the numbers.
        if (grid.RowCount > 1 && grid[0, 0].StartsWith("MARGINALPDBC", StringComparison.Ordinal))
        {
            string[] header = ["year", "month", "day (CET)", "period", "PT [EUR/MWh]", "ES [EUR/MWh]"];
            grid = CellGrid.Of([(grid.Line(0), header), .. grid.Rows(1..).Where(row => row.Cells.Count > 1)]);
        }

        for (var row = 0; row < Math.Min(grid.RowCount - 1, RowsSearched); row++)
        {
            if ((FromDayRows(grid, row) ?? WithDateJoined(grid, row)) is { } rearranged)
            {
                return rearranged;
            }
        }

        return grid;
    }

    /// <summary>A row for each day and a column for each hour or quarter hour, as EPEX SPOT has them.</summary>
    private static CellGrid? FromDayRows(CellGrid grid, int top)
    {
        var header = grid.Texts(top);
        var periods = header
            .Select((cell, index) => (Index: index, Label: PeriodLabel().Match(cell)))
            .Where(column => column.Label.Success)
            .ToList();
        var numbers = periods.ConvertAll(column =>
            int.Parse(column.Label.Groups["number"].ValueSpan, CultureInfo.InvariantCulture)
        );
        var coversDay = numbers.Count >= FewestHours && numbers[0] <= 1 && numbers[^1] >= FewestHours;
        if (!coversDay || !numbers.Order().SequenceEqual(numbers) || DateColumn(grid, top + 1) is not { } date)
        {
            return null;
        }

        // Up to 24, numbers are hours on the clock, with 3A and 3B for the one that repeats. Beyond, they count from
        // midnight.
        var isClock = periods[0].Label.Groups["clock"].Success;
        var firstNumber = numbers[^1] <= 24 ? numbers[0] : 0;
        var labels = periods
            .Select((column, at) => isClock ? column.Label.Value : $"{numbers[at] - firstNumber}")
            .ToList();
        var rows =
            from row in Enumerable.Range(top + 1, grid.RowCount - top - 1)
            from period in periods.Zip(labels, (column, label) => (column.Index, Label: label))
            where !grid[row, period.Index].IsEmpty
            select (
                grid.Line(row),
                (IReadOnlyList<string>)[grid[row, date].ToString(), period.Label, grid[row, period.Index].ToString()]
            );
        string[] names =
        [
            header.ElementAtOrDefault(date) ?? "",
            isClock && numbers[^1] == 24 ? "hour ending" : "hour",
            "price",
        ];
        return CellGrid.Of([.. grid.Rows(..top), (grid.Line(top), names), .. rows], grid.Separator);
    }

    private static CellGrid? WithDateJoined(CellGrid grid, int top)
    {
        var header = grid.Texts(top);
        var parts = Array.ConvertAll(DateParts, names =>
            Array.FindIndex(header, cell => Vocabulary.Mentions(cell, names))
        );
        if (parts.Contains(-1) || DateColumn(grid, top + 1) is not null)
        {
            return null;
        }

        IReadOnlyList<string> Joined(IReadOnlyList<string> cells) =>
            [
                string.Join('-', parts.Select(cells.ElementAtOrDefault)),
                .. cells.Where((_, index) => !parts.Contains(index)),
            ];
        var rows = grid.Rows(top..).Select(row => (row.Line, Joined(row.Cells)));
        return CellGrid.Of([.. grid.Rows(..top), .. rows], grid.Separator);
    }

    private static int? DateColumn(CellGrid grid, int row)
    {
        var index = Array.FindIndex(grid.Texts(row), cell => TimeText.Parse(cell)?.PossibleOrders().Count > 0);
        return index < 0 ? null : index;
    }

    [GeneratedRegex(
        @"^((h|he|hr|hour|stunde|hora|p|q|period)[ _]?)?(?<number>[0-9]{1,3})[abh]?$"
            + @"|^(?<number>[0-9]{1,2})(?<clock>(:[0-9]{2}){1,2}|(:[0-9]{2})? ?- ?[0-9:]{1,5})$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant
    )]
    private static partial Regex PeriodLabel();
}
