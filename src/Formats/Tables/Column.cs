using System.Text;

namespace Aggregator.Formats;

/// <param name="unitLabel">What a row of units below the header says of this column.</param>
public sealed class Column(Table table, CellGrid grid, int index, string header, string unitLabel)
{
    private bool _isAmbiguous;

    public Table Table => table;

    public int Index => index;

    public string Header => header;

    public string UnitLabel => unitLabel;

    public ReadOnlySpan<char> this[int row] => grid[row, index];

    /// <summary>The words that databases and statistics programs write for a missing value.</summary>
    public static bool MeansNothing(ReadOnlySpan<char> cell) =>
        cell is "-" or "–" or "NA" or "N/A" or "n/a" or "n/e" or "NULL" or "null" or "None" or "\\N";

    /// <summary>
    /// The cell as an id: without the guard that keeps it from being a formula, and with accents and spaces in one
    /// form, so that names which look the same are the same.
    /// </summary>
    public ReadOnlySpan<char> Id(int row)
    {
        var id = SpreadsheetText.Unguard(this[row]);
        return Ascii.IsValid(id) ? id : Composed(WithPlainSpaces(id));
    }

    public void Fault(int row, string problem) => table.Faults.Add(Place(table.Line(row), problem));

    public void HeaderFault(string problem) =>
        table.Faults.Add(table.HeaderFault(problem) with { Column = index + 1, Header = header });

    /// <summary>One option settles a whole column, so only its first ambiguous cell is reported.</summary>
    public void Ambiguity(int row, string problem)
    {
        if (!_isAmbiguous)
        {
            table.Faults.Add(Place(table.Line(row), problem) with { IsAmbiguity = true });
        }

        _isAmbiguous = true;
    }

    public void Note(int row, string remark) => table.Options.Note(Place(table.Line(row), remark).ToString());

    /// <summary>Turns no-break and thin spaces into plain ones, and drops the characters that have no width.</summary>
    private static string WithPlainSpaces(ReadOnlySpan<char> id) =>
        string.Concat(
            id.ToString()
                .Where(c => c is not ('\u00ad' or '\u200b' or '\u2060' or '\ufeff'))
                .Select(c => c is '\u00a0' or (>= '\u2000' and <= '\u200a') or '\u202f' ? ' ' : c)
        );

    private static string Composed(string id)
    {
        try
        {
            return id.Normalize();
        }
        catch (ArgumentException)
        {
            // Text with code points that are no characters has no normal form, but still serves as an id.
            return id;
        }
    }

    private FileFault Place(int line, string problem) =>
        new(table.File, problem)
        {
            Line = line,
            Column = index + 1,
            Header = header,
        };
}
