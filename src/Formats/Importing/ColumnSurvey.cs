using System.Text.RegularExpressions;

namespace Aggregator.Formats.Importing;

/// <summary>What a column holds. A column can be several of these: 1700000000 is a number and a Unix time.</summary>
[Flags]
public enum Content
{
    None = 0,
    Text = 1,
    Number = 2,
    Date = 4,
    DateAndTime = 8,
    TimeOfDay = 16,
    Range = 32,
    Duration = 64,
}

/// <summary>
/// Finds columns by what their headers say and what their cells hold, unless the user has named them.
/// </summary>
internal sealed partial class ColumnSurvey
{
    private const int SampleSize = 200;

    private readonly Dictionary<Column, Content> _contents;
    private readonly Dictionary<string, Column[]> _chosen = [];

    /// <param name="fields">The fields that a user may name, each with its other spellings after it.</param>
    public ColumnSurvey(Table table, ImportOptions options, string[] fields)
    {
        Table = table;
        _contents = table.Columns.ToDictionary(column => column, ContentOf);
        foreach (var choice in options.Columns)
        {
            var parts = choice.Split('=', 2, StringSplitOptions.TrimEntries);
            var field = fields
                .Select(names => names.Split(' '))
                .FirstOrDefault(names => names.Any(name => ColumnName.Is(parts[0], name)));
            if (field is null || parts.Length < 2)
            {
                var known = string.Join(", ", fields.Select(names => names.Split(' ')[0]));
                throw new BadInputException(
                    $"--column: {FileFault.Quote(choice)} is not FIELD=HEADER with one of the fields {known}."
                );
            }

            _chosen[field[0]] = Named(parts[1]) is { } whole ? [whole] : [.. parts[1].Split('+', 2).Select(Required)];
        }
    }

    public Table Table { get; }

    /// <summary>The two ends of <c>00:00 - 01:00</c>, or of two whole times with a dash between them.</summary>
    public static string[] Ends(ReadOnlySpan<char> cell) => RangeDash().Split(NumberText.Plain(cell), 2);

    public bool Holds(Column column, Content content) => (_contents[column] & content) != 0;

    /// <summary>One column, or two that the user has joined with a plus sign, or none.</summary>
    public Column[] Chosen(string field) => _chosen.GetValueOrDefault(field) ?? [];

    public Column? Find(string field, Vocabulary words, Content content, Content except = Content.None)
    {
        var fitting = Chosen(field) is [var named, ..]
            ? [named]
            : Best(words, content).FindAll(column => !Holds(column, except));
        if (fitting.Count > 1)
        {
            Table.Options.Note(
                $"{Table.File}: {Names(fitting)} may each be {field}. "
                    + $"The first was taken; --column {field}=HEADER takes another."
            );
        }

        return fitting.FirstOrDefault();
    }

    /// <summary>
    /// The columns that fit best, from left to right. Those that the user has named for any field are taken.
    /// </summary>
    public List<Column> Best(Vocabulary words, Content content)
    {
        var scored = Free(content)
            .Select(column => (Column: column, Score: words.Score(column.Header)))
            .Where(c => c.Score > 0)
            .ToList();
        return [.. scored.Where(c => c.Score == scored.Max(other => other.Score)).Select(c => c.Column)];
    }

    public IEnumerable<Column> Free(Content content) =>
        Table.Columns.Where(c => Holds(c, content)).Except(_chosen.Values.SelectMany(c => c));

    /// <summary>Cells from all over a column, but for the empty ones.</summary>
    public List<string> Sample(Column column)
    {
        var filled = Table.Rows.Where(row => !column[row].IsEmpty && !Column.MeansNothing(column[row])).ToList();
        return
        [
            .. filled
                .Where((_, index) => index % (1 + (filled.Count / SampleSize)) == 0)
                .Select(row => column[row].ToString()),
        ];
    }

    public bool HoldsMostly(Column column, Func<string, bool> fits)
    {
        var cells = Sample(column);
        return 2 * cells.Count(fits) > cells.Count;
    }

    /// <summary>The median size of a column's numbers other than zero, which hints at their unit.</summary>
    public double TypicalSize(Column column)
    {
        var sizes = Sample(column)
            .Select(cell => NumberText.Parse(cell))
            .Select(n => Math.Abs(n.WithPoint ?? n.WithComma ?? 0))
            .Where(n => n > 0);
        var sorted = sizes.Order().ToList();
        return sorted.Count == 0 ? 0 : sorted[sorted.Count / 2];
    }

    public FileFault Missing(string what, string field) =>
        Table.HeaderFault(
            $"no column with {what} was recognised. "
                + $"Name it with --column {field}=HEADER. The columns are {Names(Table.Columns)}."
        );

    public static string Names(IEnumerable<Column> columns) =>
        string.Join(", ", columns.Where(c => c.Header != "").Select(ImportLog.Name));

    private static Content ContentOf(string cell)
    {
        var text = NumberText.Parse(cell);
        var number = (text.WithPoint ?? text.WithComma) is null ? Content.None : Content.Number;
        if (TimeText.Parse(cell) is { } time && time.PossibleOrders().Count > 0)
        {
            var isDateAlone = time.TimeOfDay is null || time.TimeOfDay == TimeSpan.Zero;
            return number | (isDateAlone ? Content.Date : Content.DateAndTime);
        }

        var duration = DurationText.Hours(cell) is null ? Content.None : Content.Duration;
        if (Clock().IsMatch(cell))
        {
            return Content.TimeOfDay | duration;
        }

        return IsRange(cell) ? Content.Range : number | duration | Content.Text;
    }

    private static bool IsRange(string cell)
    {
        if (Ends(cell) is not [var from, var to])
        {
            return false;
        }

        var isBareHour = from is [>= '0' and <= '2', _];
        var startsWithTime = TimeText.Parse(from) is not null || Clock().IsMatch(from) || isBareHour;
        return startsWithTime && to.Any(char.IsAsciiDigit);
    }

    private Content ContentOf(Column column)
    {
        var cells = Sample(column).ConvertAll(ContentOf);
        bool Mostly(Content content) => 2 * cells.Count(cell => (cell & content) != 0) > cells.Count;
        var dates = Content.None;
        if (Mostly(Content.Date | Content.DateAndTime))
        {
            dates = cells.Exists(cell => cell.HasFlag(Content.DateAndTime)) ? Content.DateAndTime : Content.Date;
        }

        Content[] others = [Content.Text, Content.Number, Content.TimeOfDay, Content.Range, Content.Duration];
        return others.Where(Mostly).Aggregate(dates, (all, content) => all | content);
    }

    private Column? Named(string header) =>
        Table.Columns.FirstOrDefault(column => column.Header == header.Trim())
        ?? Numbered(header)
        ?? Table.Columns.FirstOrDefault(column => ColumnName.Key(column.Header) == ColumnName.Key(header))
        ?? Table.Columns.FirstOrDefault(column => ColumnName.Is(column.Header, header));

    /// <summary>The column that <c>#3</c> names.</summary>
    private Column? Numbered(string header) =>
        header is ['#', .. var digits] && int.TryParse(digits, out var number)
            ? Table.Columns.ElementAtOrDefault(number - 1)
            : null;

    private Column Required(string header) =>
        Named(header)
        ?? throw new BadInputException([
            Table.HeaderFault($"--column names {FileFault.Quote(header)}, but the columns are {Names(Table.Columns)}."),
        ]);

    [GeneratedRegex(
        @"^[0-9]{1,3}:[0-5][0-9](:[0-5][0-9]([.,][0-9]+)?)?"
            + @"( ?[AaPp]\.?[Mm]\.?)?( ?(Z|[A-Z]{3,4}|\+[0-9]{2}:?[0-9]{2}))?$"
    )]
    private static partial Regex Clock();

    [GeneratedRegex(@" +- +|(?<=^[0-9]{1,2}(?::[0-9]{2})?)-(?=[0-9]{1,2}(?::[0-9]{2})?$)|(?<=[0-9]Z|:[0-9]{2})/")]
    private static partial Regex RangeDash();
}
