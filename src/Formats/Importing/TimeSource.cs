using System.Text.RegularExpressions;

namespace Aggregator.Formats.Importing;

/// <summary>
/// Where an export keeps one time: in one column, or with its date, and perhaps its zone, in columns of their own.
/// </summary>
internal sealed partial record TimeSource(Column Time, Column? Date = null)
{
    /// <summary>Headers that name a date without saying of what.</summary>
    public static Vocabulary AnyDate { get; } = new("date datum dato data fecha day tag päivä tarih 日期 日付", "=");

    private static Vocabulary ZoneWords { get; } = new("timezone tz zeitzone");

    public Column? Zone { get; init; }

    /// <summary>Where the cell is a range, which of its two ends is meant.</summary>
    public int? RangeEnd { get; init; }

    /// <summary>Whether the date is another time's, so that this one may belong to the day after.</summary>
    public bool BorrowsDate { get; init; }

    /// <param name="otherDate">The date to use where there is a time of day without a date of its own.</param>
    public static TimeSource? Find(ColumnSurvey survey, string field, Vocabulary words, Column? otherDate = null)
    {
        if (survey.Chosen(field) is [var first, var second])
        {
            return survey.Holds(first, Content.TimeOfDay) ? new(first, second) : new(second, first);
        }

        // A number is a time only where no column spells one out, and a date alone only where nothing adds a time to
        // it.
        var chosen = survey.Chosen(field).FirstOrDefault();
        Column? Of(Content content) =>
            chosen is not null && survey.Holds(chosen, content)
                ? chosen
                : survey.Best(words, content).MinBy(c => survey.Holds(c, Content.Number));
        var whole = Of(Content.DateAndTime);
        var clock = Of(Content.TimeOfDay);
        var date = Of(Content.Date);
        if (chosen is not null && chosen != clock && chosen != date)
        {
            return new(chosen);
        }

        if (
            whole is not null
            && chosen is null
            && (clock is null || words.Score(whole.Header) >= words.Score(clock.Header))
        )
        {
            return new(whole);
        }

        var day = date ?? otherDate ?? survey.Best(AnyDate, Content.Date).FirstOrDefault();
        if (clock is not null && day is not null)
        {
            return new(clock, day) { BorrowsDate = date is null };
        }

        if ((date ?? chosen) is { } alone)
        {
            return new(alone);
        }

        return null;
    }

    /// <summary>Adds the column that gives each row's zone. Of several, the one that is named like the time.</summary>
    public TimeSource WithZone(ColumnSurvey survey, Vocabulary time) =>
        this with
        {
            Zone = survey
                .Best(ZoneWords, Content.Text)
                .Where(column =>
                    survey
                        .Sample(column)
                        .Distinct()
                        .All(cell => TimeZones.OffsetOf(cell) is not null || TimeZones.Find(cell) is not null)
                )
                .MaxBy(column => time.Score(column.Header)),
        };

    public TimeColumn Open() => new(Time, this is { Date: null, Zone: null, RangeEnd: null } ? null : Text);

    public string Describe(TimeColumn column)
    {
        var names = string.Join(" and ", new[] { Date, Time, Zone }.OfType<Column>().Select(ImportLog.Name));
        var part = RangeEnd switch
        {
            null => "",
            0 => "the start of ",
            _ => "the end of ",
        };
        var clock = column.ZoneUsed is { } zone ? $"on the clock of {zone.Id}" : "with its own offset";
        var repair = Time.Table.Options.SwapsDayAndMonth ? ", day and month swapped where the day is 12 or less" : "";
        return $"{part}{names}, {clock}{repair}";
    }

    /// <summary>A date to which a time can be added. A spreadsheet's count of days is spelled out.</summary>
    public static string WithoutTime(ReadOnlySpan<char> date) =>
        date.Length is 5 or 7 && TimeText.Parse(date) is { Order: DateOrder.Ymd } day
            ? $"{day.First}-{day.Second}-{day.Third}"
            : TrailingTime().Replace(date.ToString(), "");

    private string Text(int row)
    {
        var text = Time[row].ToString();
        var date = Date is null ? "" : WithoutTime(Date[row]);
        if (RangeEnd is { } end && ColumnSurvey.Ends(text) is [var from, _] ends)
        {
            text = ends[end];

            // In "2026-01-15 00:00 - 01:00", the end has its date from the start.
            if (Date is null && TimeText.Parse(text) is null)
            {
                date = WithoutTime(from);
            }
        }

        var isIncomplete = text == "" || (Date is not null && date == "");
        text = isIncomplete ? "" : $"{date} {text}".Trim();
        return Zone is not null && TimeText.Parse(text) is { Zone: "" } ? $"{text} {Zone[row]}" : text;
    }

    [GeneratedRegex("[T ]+[0-9]{1,2}:[0-9]{2}.*$")]
    private static partial Regex TrailingTime();
}
