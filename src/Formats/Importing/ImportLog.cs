namespace Aggregator.Formats.Importing;

/// <summary>How each column was read, and which rows were left out or changed, and why.</summary>
public sealed class ImportLog
{
    private const int LinesShown = 5;

    private readonly List<string> _readings = [];
    private readonly OrderedDictionary<string, List<int>> _leftOut = [];
    private readonly OrderedDictionary<string, List<int>> _remarks = [];

    public int RowsLeftOut => _leftOut.Values.Sum(lines => lines.Count);

    public static string Name(Column column) => FileFault.Quote(column.Header);

    public void Reading(string field, string how) => _readings.Add($"  {field, -15} {how}");

    public void LeaveOut(int line, string reason) => Add(_leftOut, reason, line);

    public void Remark(int line, string remark) => Add(_remarks, remark, line);

    public IEnumerable<string> Lines()
    {
        string[] lines = ["How the file was read:", .. _readings, $"Rows left out: {RowsLeftOut}", .. Counts(_leftOut)];
        return _remarks.Count == 0 ? lines : [.. lines, "Rows kept with a remark:", .. Counts(_remarks)];
    }

    /// <summary>
    /// A bad row is only left out, but an open question about the file stops the import, and so does a file with no
    /// good row.
    /// </summary>
    public void ThrowIfUnusable(Table table, int rowsKept, string noun)
    {
        BadInputException.ThrowIfAny(table.Faults.Where(fault => fault.IsAmbiguity));
        if (rowsKept == 0)
        {
            var reasons = string.Concat(Counts(_leftOut).Select(count => Environment.NewLine + count));
            throw new BadInputException([
                .. table.Faults.Take(LinesShown),
                new FileFault(table.File, $"no row holds a usable {noun}.{reasons}"),
            ]);
        }
    }

    /// <summary>Counts the rows that the table itself could not split into its columns.</summary>
    public void LeaveOutMalformed(Table table)
    {
        foreach (var fault in table.Faults)
        {
            LeaveOut(fault.Line ?? 0, "more cells than the header has");
        }
    }

    private static void Add(OrderedDictionary<string, List<int>> groups, string key, int line)
    {
        groups.TryAdd(key, []);
        groups[key].Add(line);
    }

    private static IEnumerable<string> Counts(OrderedDictionary<string, List<int>> groups) =>
        from entry in groups
        let lines = string.Join(", ", entry.Value.Take(LinesShown)) + (entry.Value.Count > LinesShown ? ", ..." : "")
        select $"  {entry.Value.Count, 7} {entry.Key} ({(entry.Value.Count == 1 ? "line" : "lines")} {lines})";
}
