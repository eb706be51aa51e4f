namespace Aggregator.Formats;

/// <summary>Opens separated text, a workbook or JSON, told apart by content, and finds the table in it by its header.</summary>
internal static class TableFile
{
    private const int SampleLength = 1 << 15;
    private const int RowsSearched = 60;
    private const string Separators = ",;\t|";

    public static byte[] Bytes(string file)
    {
        try
        {
            return File.ReadAllBytes(file);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var problem = Directory.Exists(file) ? "this is a folder, not a file." : File.Exists(file) ? exception.Message : "no such file.";
            throw new BadInputException([new FileFault(file, problem)]);
        }
    }

    /// <param name="isKnown">Whether a text is the name of a column that the caller looks for.</param>
    public static Table Read(byte[] bytes, string file, ReadOptions options, Func<string, bool> isKnown)
    {
        if (Workbook.IsOne(bytes))
        {
            return Best(Workbook.Sheets(bytes, file), "sheet", file, options, isKnown);
        }

        var text = TextDecoder.Decode(bytes, file, options);
        if (JsonGrid.IsOne(text))
        {
            return Best(JsonGrid.Tables(text, file), null, file, options, isKnown);
        }

        BlankCodeFences(text);
        var separator = Separators.MaxBy(candidate =>
        {
            var sample = CsvSplitter.Split(text[..Math.Min(text.Length, SampleLength)], candidate, out _);
            return (FindHeader(sample, isKnown).Score, sample.RowCount > 0 && sample.Width(0) > 1, candidate != ',');
        });
        var grid = CsvSplitter.Split(text, separator, out var unclosedLine);
        return unclosedLine is null
            ? new Table(grid, FindHeader(grid, isKnown).Row, file, options)
            : throw new BadInputException([new FileFault(file, "a quote opens here and is never closed.") { Line = unclosedLine }]);
    }

    private static Table Best(List<(string Name, Grid Grid)> parts, string? noun, string file, ReadOptions options, Func<string, bool> isKnown)
    {
        var tables = parts.Select(part => (part.Name, part.Grid, Header: FindHeader(part.Grid, isKnown))).ToList();
        if (tables.Count == 0)
        {
            throw new BadInputException([new FileFault(file, "there is no list of records in this file.")]);
        }

        var best = tables.MaxBy(table => (Math.Min(table.Header.Known, 2), noun is null ? 0 : table.Header.Known, table.Grid.RowCount));
        if (noun is not null && tables.Count(table => table.Grid.RowCount > 0) > 1)
        {
            options.Note($"{file}: only the {noun} {FileFault.Quote(best.Name)} was read.");
        }

        return new Table(best.Grid, best.Header.Row, file, options);
    }

    /// <summary>The row with the most known names, then the most words. Titles have too few cells, and data has too many numbers.</summary>
    private static (int? Row, int Known, int Score) FindHeader(Grid grid, Func<string, bool> isKnown)
    {
        (int? Row, int Known, int Score) best = default;
        var rowsOfData = 0;
        for (var row = 0; row < Math.Min(grid.RowCount, RowsSearched) && rowsOfData < RowsSearched / 3; row++)
        {
            var cells = Array.FindAll(grid.Texts(row), cell => cell.Length > 0);
            var values = cells.Count(LooksLikeValue);
            var known = cells.Count(cell => !LooksLikeValue(cell) && isKnown(cell));
            var score = (4 * known) + cells.Length - (5 * values);
            rowsOfData += values > 1 ? 1 : 0;
            if (cells.Length > 1 && score > best.Score)
            {
                best = (row, known, score);
            }
        }

        return best;
    }

    private static bool LooksLikeValue(string cell) => cell.Count(char.IsAsciiDigit) > cell.Count(char.IsLetter);

    /// <summary>A table copied from a chat or a README may still have its closing fence. The opening one passes as a title.</summary>
    private static void BlankCodeFences(Span<char> text)
    {
        if (text.TrimStart().StartsWith("```") && text.TrimEnd().EndsWith("```"))
        {
            text.TrimEnd()[^3..].Fill(' ');
        }
    }
}
