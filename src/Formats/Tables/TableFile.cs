namespace Aggregator.Formats;

/// <summary>
/// Opens separated text, a workbook or JSON, told apart by content, and finds the table in it by its header.
/// </summary>
public static class TableFile
{
    private const int SampleLength = 1 << 15;
    private const int RowsSearched = 60;
    private const string Separators = ",;\t|";
    private const string Sheet = "sheet";
    private const string JsonList = "list";

    public static byte[] Bytes(string file)
    {
        try
        {
            return File.ReadAllBytes(file);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (Directory.Exists(file))
            {
                throw new BadInputException([new FileFault(file, "this is a folder, not a file.")]);
            }

            var problem = File.Exists(file) ? exception.Message : "no such file.";
            throw new BadInputException([new FileFault(file, problem)]);
        }
    }

    /// <summary>Whether this is the column that tells which sheet or JSON list each row came from.</summary>
    public static bool NamesParts(Column column) => column.Header is Sheet or JsonList;

    /// <param name="isKnown">Whether a text is the name of a column that the caller looks for.</param>
    /// <param name="reshape">Rearranges cells that are laid out otherwise than as one record a row.</param>
    /// <param name="isRecord">Whether the fields of a JSON object have all that the caller needs.</param>
    public static Table Read(
        byte[] bytes,
        string file,
        ReadOptions options,
        Func<string, bool> isKnown,
        Func<CellGrid, CellGrid>? reshape = null,
        Func<IReadOnlyList<(string Name, string Value)>, bool>? isRecord = null
    )
    {
        reshape ??= grid => grid;
        CellGrid cells;
        if (Workbook.IsOne(bytes))
        {
            var sheets = Workbook.Sheets(bytes, file).ConvertAll(sheet => (sheet.Name, reshape(sheet.Grid)));
            cells = Best(sheets, Sheet, file, options, isKnown, _ => true);
        }
        else
        {
            cells = reshape(FromText(TextDecoder.Decode(bytes, file, options), file, options, isKnown, HasRecords));
        }

        return new(cells, FindHeader(cells, isKnown).Row, file, options);

        // The first records may lack a value, as a session that is still running does.
        bool HasRecords(CellGrid list) =>
            isRecord is null
            || list.Rows(..Math.Min(list.RowCount, RowsSearched))
                .Skip(1)
                .Any(row => isRecord([.. list.Texts(0).Zip(row.Cells)]));
    }

    /// <summary>A table for each sheet with two known columns or more, where sheets may hold different things.</summary>
    public static List<Table> ReadEachSheet(byte[] bytes, string file, ReadOptions options, Func<string, bool> isKnown)
    {
        var sheets = Workbook.IsOne(bytes) ? Workbook.Sheets(bytes, file) : [];
        var known = sheets.FindAll(sheet => FindHeader(sheet.Grid, isKnown).Known >= 2);
        if (known.Count < 2)
        {
            return [Read(bytes, file, options, isKnown)];
        }

        foreach (var (name, _) in sheets.Except(known).Where(sheet => sheet.Grid.RowCount > 0))
        {
            options.Note($"{file}: the sheet {FileFault.Quote(name)} was not read.");
        }

        return known.ConvertAll(sheet => new Table(
            sheet.Grid,
            FindHeader(sheet.Grid, isKnown).Row,
            $"{file}, sheet {FileFault.Quote(sheet.Name)}",
            options
        ));
    }

    private static CellGrid FromText(
        char[] text,
        string file,
        ReadOptions options,
        Func<string, bool> isKnown,
        Func<CellGrid, bool> isWanted
    )
    {
        BlankCodeFences(text);
        if (JsonGrid.IsOne(text))
        {
            return Best(JsonGrid.Tables(text, file, isWanted), JsonList, file, options, isKnown, isWanted);
        }

        var separator = Separators.MaxBy(candidate =>
        {
            var sample = CsvSplitter.Split(text[..Math.Min(text.Length, SampleLength)], candidate, out _);
            var splitsRows = sample.RowCount > 0 && sample.Width(sample.RowCount / 2) > 1;

            // On a tie the comma loses, since it may be a decimal mark.
            return (FindHeader(sample, isKnown).Score, splitsRows, candidate != ',');
        });
        var grid = CsvSplitter.Split(text, separator, out var unclosedLine);
        return unclosedLine is null
            ? grid
            : throw new BadInputException([
                new FileFault(file, "a quote opens here and is never closed.") { Line = unclosedLine },
            ]);
    }

    /// <summary>
    /// The sheet or the JSON list that fits best, with all that have the same header, such as today's and tomorrow's
    /// prices.
    /// </summary>
    private static CellGrid Best(
        List<(string Name, CellGrid Grid)> parts,
        string noun,
        string file,
        ReadOptions options,
        Func<string, bool> isKnown,
        Func<CellGrid, bool> isWanted
    )
    {
        var tables = parts
            .Where(part => part.Grid.RowCount > 0)
            .Select(part => (part.Name, part.Grid, Header: FindHeader(part.Grid, isKnown)))
            .ToList();
        if (tables.Count == 0)
        {
            throw new BadInputException([new FileFault(file, "there is no list of records in this file.")]);
        }

        var best = tables.MaxBy(table =>
            (
                isWanted(table.Grid),
                Math.Min(table.Header.Known, 2),
                noun == Sheet ? table.Header.Known : 0,
                table.Grid.RowCount
            )
        );
        var top = best.Header.Row ?? 0;
        var header = best.Grid.Texts(top);
        var alike = tables.FindAll(table =>
            table == best || (table.Header.Row is { } row && table.Grid.Texts(row).SequenceEqual(header))
        );
        if (alike.Count > 1 || (noun == Sheet && tables.Count > 1))
        {
            var names = string.Join(", ", alike.Select(table => FileFault.Quote(table.Name)).Distinct());
            options.Note(
                alike.Count > 1
                    ? $"{file}: {names} were read as one table, with a column {noun}."
                    : $"{file}: only the {noun} {names} was read."
            );
        }

        var rows =
            from table in alike
            from row in table.Grid.Rows((table.Header.Row.GetValueOrDefault() + 1)..)
            select (row.Line, (IReadOnlyList<string>)[.. row.Cells, table.Name]);
        return alike.Count == 1
            ? best.Grid
            : CellGrid.Of(
                [.. best.Grid.Rows(..top), (best.Grid.Line(top), [.. header, noun]), .. rows],
                best.Grid.Separator
            );
    }

    /// <summary>
    /// The row with the most known names, then the most words. Titles have too few cells, and data has too many
    /// numbers.
    /// </summary>
    private static (int? Row, int Known, int Score) FindHeader(CellGrid grid, Func<string, bool> isKnown)
    {
        (int? Row, int Known, int Score) best = default;
        var rowsOfData = 0;
        for (var row = 0; row < Math.Min(grid.RowCount, RowsSearched) && rowsOfData < RowsSearched / 3; row++)
        {
            var cells = Array.FindAll(grid.Texts(row), cell => cell.Any(char.IsLetterOrDigit));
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

    /// <summary>A table copied from a chat or a README may still have its fences.</summary>
    private static void BlankCodeFences(Span<char> text)
    {
        if (text.TrimStart().StartsWith("```") && text.TrimEnd().EndsWith("```"))
        {
            text.TrimEnd()[^3..].Fill(' ');
            var opening = text.TrimStart();
            opening[..Math.Max(0, opening.IndexOf('\n'))].Fill(' ');
        }
    }
}
