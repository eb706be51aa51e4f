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
    /// The cell as an id: without the guard that keeps it from being a formula, and with accents in one form.
    /// </summary>
    public ReadOnlySpan<char> Id(int row)
    {
        var id = SpreadsheetText.Unguard(this[row]);
        return Ascii.IsValid(id) ? id : Composed(id);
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

    private static ReadOnlySpan<char> Composed(ReadOnlySpan<char> id)
    {
        try
        {
            return id.ToString().Normalize();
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
