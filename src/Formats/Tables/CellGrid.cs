using System.Runtime.CompilerServices;

namespace Aggregator.Formats;

/// <summary>
/// Rows of trimmed cells, whatever file they came from. Cells are slices of one text, so a million rows cost no
/// objects.
/// </summary>
public sealed class CellGrid(char[] text, int expectedRows = 0, int expectedCells = 0)
{
    private readonly List<(int Start, int Length)> _cells = new(expectedCells);
    private readonly List<(int FirstCell, int Count, int Line)> _rows = new(expectedRows);
    private int _firstCell;
    private bool _hasText;

    /// <summary>Null for JSON, whose numbers always have a decimal point.</summary>
    public char? Separator { get; init; }

    public int RowCount => _rows.Count;

    public ReadOnlySpan<char> this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            var (first, count, _) = _rows[row];
            var (start, length) = column < count ? _cells[first + column] : default;
            return text.AsSpan(start, length);
        }
    }

    public static CellGrid Of(IReadOnlyList<(int Line, IReadOnlyList<string> Cells)> rows, char? separator = null)
    {
        var grid = new CellGrid(string.Concat(rows.SelectMany(row => row.Cells)).ToCharArray())
        {
            Separator = separator,
        };
        var start = 0;
        foreach (var (line, cells) in rows)
        {
            foreach (var cell in cells)
            {
                grid.AddCell(start, start + cell.Length);
                start += cell.Length;
            }

            grid.EndRow(line);
        }

        return grid;
    }

    public int Width(int row) => _rows[row].Count;

    public int Line(int row) => _rows[row].Line;

    public string[] Texts(int row) =>
        [.. Enumerable.Range(0, Width(row)).Select(column => this[row, column].ToString())];

    /// <summary>The rows in a range, in the form that <see cref="Of"/> takes.</summary>
    public IEnumerable<(int Line, IReadOnlyList<string> Cells)> Rows(Range range)
    {
        var (first, count) = range.GetOffsetAndLength(RowCount);
        return Enumerable.Range(first, count).Select(row => (Line(row), (IReadOnlyList<string>)Texts(row)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddCell(int start, int end)
    {
        while (start < end && IsPadding(text[start]))
        {
            start++;
        }

        while (start < end && IsPadding(text[end - 1]))
        {
            end--;
        }

        _cells.Add((start, end - start));
        _hasText |= end > start;
    }

    /// <summary>Keeps the row unless all its cells are blank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndRow(int line)
    {
        if (_hasText)
        {
            _rows.Add((_firstCell, _cells.Count - _firstCell, line));
        }

        _firstCell = _cells.Count;
        _hasText = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsPadding(char c) =>
        c is <= ' ' and not '\u001b' or '\u00a0' or '\u200b' or '\u202f' or '\u3000' or '\ufeff';
}
