using System.Globalization;

namespace Aggregator.Formats.Prices;

/// <summary>
/// OMIE's daily report has its day in the title, a column for each hour or quarter hour, and a row for each country's
/// price among rows of volumes. Both countries' periods are counted from midnight in Madrid.
/// </summary>
internal static class OmieReport
{
    private const string PriceRow = "Precio marginal";

    private static readonly string[] Header = ["day (Europe/Madrid)", "period", "area", "price"];
    private static readonly string[] DayFormats = ["d/M/yyyy", "d.M.yyyy", "yyyy-MM-dd", "yyyy-MM-dd HH:mm:ss"];

    /// <summary>A row for each price of one report, or of several that were joined. Null for any other file.</summary>
    public static CellGrid? AsRows(CellGrid grid)
    {
        List<(int Line, IReadOnlyList<string> Cells)> rows = [];
        string? day = null;
        var startsAtMidnight = false;
        for (var row = 0; row < grid.RowCount; row++)
        {
            if (grid[row, 0].StartsWith("OMIE -") || grid[row, 0].StartsWith("OMEL -"))
            {
                day = grid.Texts(row).Select(Day).OfType<string>().FirstOrDefault();
            }
            else if (grid[row, 0].IsEmpty)
            {
                // An intraday session's report looks the same, but starts at a later hour.
                startsAtMidnight = grid[row, 1] is "1" or "H1Q1";
            }
            else if (day is not null && startsAtMidnight && grid[row, 0].StartsWith(PriceRow))
            {
                var line = grid.Line(row);
                rows.AddRange(Prices(day, grid.Texts(row)).Select(cells => (line, cells)));
            }
        }

        return rows.Count == 0 ? null : CellGrid.Of([(grid.Line(0), Header), .. rows], grid.Separator);
    }

    private static string? Day(string cell) =>
        DateTime.TryParseExact(cell, DayFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var day)
            ? day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
            : null;

    private static IEnumerable<IReadOnlyList<string>> Prices(string day, string[] cells)
    {
        var area = cells[0].Contains("portugu", StringComparison.OrdinalIgnoreCase) ? "PT" : "ES";
        var unit = cells[0].Contains("kWh", StringComparison.OrdinalIgnoreCase) ? "ct/kWh" : "EUR/MWh";
        for (var period = 1; period < cells.Length; period++)
        {
            if (cells[period] != "")
            {
                yield return [day, $"{period}", area, $"{cells[period]} {unit}"];
            }
        }
    }
}
