namespace Aggregator.Formats;

/// <summary>
/// Named columns over the data rows of a file. Reading a cell never throws: faults gather in <see cref="Faults"/>.
/// </summary>
public sealed class Table
{
    private static readonly string[] TotalWords =
    [
        "total",
        "grand total",
        "sum",
        "subtotal",
        "gesamt",
        "average",
        "mean",
        "min",
        "max",
    ];

    private readonly CellGrid _grid;
    private readonly List<int> _rows;
    private readonly int _headerLine;

    public Table(CellGrid grid, int? headerRow, string file, ReadOptions options)
    {
        _grid = grid;
        File = file;
        Options = options;
        if (grid.RowCount == 0)
        {
            throw new BadInputException([new FileFault(file, "the file is empty.")]);
        }

        _headerLine = grid.Line(headerRow ?? 0);
        Titles = [.. Enumerable.Range(0, headerRow ?? 0).SelectMany(grid.Texts)];
        var first = (headerRow ?? -1) + 1;
        var headers = headerRow is { } row
            ? grid.Texts(row)
            : [.. Enumerable.Range(1, grid.Width(grid.RowCount - 1)).Select(n => $"#{n}")];
        string[] units = [];
        if (first < grid.RowCount && IsRowOfUnits(grid.Texts(first), headers))
        {
            units = grid.Texts(first);
            first++;
        }

        Columns =
        [
            .. headers.Select(
                (header, index) => new Column(this, grid, index, header, units.ElementAtOrDefault(index) ?? "")
            ),
        ];
        _rows = DataRows(first, headers);
    }

    public string File { get; }

    public ReadOptions Options { get; }

    /// <summary>The cells above the header.</summary>
    public IReadOnlyList<string> Titles { get; }

    public IReadOnlyList<Column> Columns { get; }

    /// <summary>The handles of the data rows, in order.</summary>
    public IReadOnlyList<int> Rows => _rows;

    public List<FileFault> Faults { get; } = [];

    public char? Separator => _grid.Separator;

    /// <summary>The columns read as numbers and as times. Each is evidence of how the others are spelled.</summary>
    public List<NumberColumn> NumberColumns { get; } = [];

    public List<TimeColumn> TimeColumns { get; } = [];

    public int Line(int row) => _grid.Line(row);

    public Column? Find(string name)
    {
        var found = Columns.Where(column => ColumnName.Is(column.Header, name)).ToList();
        if (found.Count > 1)
        {
            found[1].HeaderFault($"there is already a column {name}.");
        }

        return found.FirstOrDefault();
    }

    /// <summary>Throws unless all these columns are there.</summary>
    public void Require(IEnumerable<string> names)
    {
        var missing = names.Where(name => !Columns.Any(column => ColumnName.Is(column.Header, name)));
        BadInputException.ThrowIfAny(missing.Select(name => HeaderFault($"the column {name} is missing.")));
    }

    public Column Get(string name) =>
        Find(name) ?? throw new BadInputException([HeaderFault($"the column {name} is missing.")]);

    public FileFault HeaderFault(string problem) => new(File, problem) { Line = _headerLine };

    /// <summary>
    /// Leaves out the closing rows that a spreadsheet adds: those that are labelled as totals and have no time.
    /// </summary>
    public void DropTotals(Column time)
    {
        while (
            _rows.Count > 0 && !time[_rows[^1]].ContainsAnyInRange('0', '9') && _grid.Texts(_rows[^1]).Any(IsTotalLabel)
        )
        {
            Options.Note($"{File}, line {Line(_rows[^1])}: a row of totals was left out.");
            _rows.RemoveAt(_rows.Count - 1);
        }
    }

    public static bool IsTotalLabel(string cell) =>
        TotalWords.Any(word => cell.StartsWith(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>An id has no unit, so a feeder named W with no other cell filled is a feeder.</summary>
    private static bool IsRowOfUnits(string[] cells, string[] headers) =>
        cells.All(Units.IsLabel)
        && cells
            .Zip(headers)
            .Any(pair => pair.First != "" && !ColumnName.Key(pair.Second).EndsWith("id", StringComparison.Ordinal));

    private List<int> DataRows(int first, string[] headers)
    {
        List<int> found = new(_grid.RowCount);
        for (var row = first; row < _grid.RowCount; row++)
        {
            // Files that were joined end to end repeat their header.
            var cell = _grid[row, 0];
            var isHeader = cell.SequenceEqual(headers[0]) && _grid.Texts(row).SequenceEqual(headers);
            var isComment = cell is ['#', ' ', ..] && _grid.Width(row) == 1;
            if (isHeader || isComment)
            {
                continue;
            }

            if (_grid.Width(row) > headers.Length && HasSpilled(row, headers.Length, first))
            {
                var problem =
                    $"the row has {_grid.Width(row)} cells and the header {headers.Length}. "
                    + $"Put a value in quotes if it holds a {FileFault.Quote($"{Separator}")}, "
                    + "as a number with a decimal comma does.";
                Faults.Add(new FileFault(File, problem) { Line = Line(row), Column = headers.Length + 1 });
                continue;
            }

            found.Add(row);
        }

        return found;
    }

    /// <summary>
    /// Whether a separator inside a value has pushed the later cells along, as opposed to one that merely ends the
    /// line.
    /// </summary>
    private bool HasSpilled(int row, int width, int first)
    {
        var cells = _grid.Texts(row);
        var isOddOneOut =
            _grid.Width(row) > Math.Min(_grid.Width(first), _grid.Width(_grid.RowCount - 1))
            || _grid.RowCount == first + 1;
        var hasSplitNumber = cells
            .Zip(cells.Skip(1))
            .Any(pair => int.TryParse(pair.First, out _) && uint.TryParse(pair.Second, out _));
        return cells.Skip(width).Any(cell => cell.Length > 0) || (Separator == ',' && isOddOneOut && hasSplitNumber);
    }
}
