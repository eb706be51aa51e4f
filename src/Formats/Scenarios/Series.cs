namespace Aggregator.Formats.Scenarios;

/// <summary>The value of a table's row over [Start, End).</summary>
public readonly record struct SeriesRow(int Row, DateTimeOffset Start, DateTimeOffset End, double Value);

/// <summary>Rows that give one value at a time, such as prices or one feeder's base load.</summary>
public static class Series
{
    /// <summary>
    /// Sorts the rows and drops exact repeats. Any other overlap is a fault, since it is not known which row holds.
    /// </summary>
    public static List<SeriesRow> InOrder(List<SeriesRow> rows, Column start)
    {
        if (IsInOrder(rows))
        {
            return rows;
        }

        List<SeriesRow> kept = [];
        foreach (var row in rows.OrderBy(row => row.Start))
        {
            if (kept is not [.., var last] || last.End <= row.Start)
            {
                kept.Add(row);
            }
            else if (last with { Row = row.Row } != row)
            {
                start.Fault(row.Row, $"this period overlaps the one in line {start.Table.Line(last.Row)}.");
            }
        }

        return kept;
    }

    /// <summary>Reads a table that is one series.</summary>
    public static List<SeriesRow> Read(Table table, NumberColumn values, double most)
    {
        var periods = table.Periods();
        List<SeriesRow> rows = [];
        foreach (var row in table.Rows)
        {
            // Some publishers keep a blank row for the hour that the clocks skip. It has no period, and needs no value.
            var period = periods(row);
            var number = values.Between(row, -most, most, isRequired: period is not null);
            if (number is { } value && period is var (start, end))
            {
                rows.Add(new(row, start, end, value));
            }
        }

        return InOrder(rows, table.Get("start"));
    }

    private static bool IsInOrder(List<SeriesRow> rows)
    {
        for (var index = 1; index < rows.Count; index++)
        {
            if (rows[index].Start < rows[index - 1].End)
            {
                return false;
            }
        }

        return true;
    }
}
