using System.Text.RegularExpressions;
using Aggregator.Formats.Importing;
using NodaTime;

namespace Aggregator.Formats.Prices;

/// <summary>
/// Times that are a day and a period within it: a number, an hour and an interval, or a range such as <c>00-01</c>.
/// </summary>
internal sealed partial class DayTimes : PriceTimes
{
    private readonly Column _labels;
    private readonly Column? _date;
    private readonly PeriodNumbers? _numbers;
    private readonly Column? _repeatFlags;
    private readonly string? _titleDay;
    private readonly TimeColumn _days;

    /// <param name="date">The labels' column where each cell has both. Null where the title has the day.</param>
    private DayTimes(ColumnSurvey survey, Column labels, Column? date, bool isNumbered)
    {
        _labels = labels;
        _date = date;
        _titleDay = date is null ? DayInTitle(labels) : null;
        _numbers = isNumbered ? new(survey, labels, date) : null;
        _repeatFlags = survey.Best(PriceWords.RepeatFlag, Content.Text).FirstOrDefault();
        _days = new(date ?? labels, DayText);
        _days.StatedZone ??= TimeZones.InHeader(labels.Header);
        survey.Table.DropTotals(date ?? labels);
    }

    public override IEnumerable<Column> Columns =>
        new[] { _date, _labels, _numbers?.Intervals, _repeatFlags }.OfType<Column>().Distinct();

    public override DateTimeZone? Zone => _days.ZoneUsed;

    private bool IsClock => _numbers?.IsClock ?? true;

    /// <summary>Null where the start and the end that were found are times in their own right.</summary>
    public static DayTimes? Find(ColumnSurvey survey, TimeSource? start, TimeSource? end)
    {
        var candidates = start is null ? survey.Table.Columns : [start.Time];
        if (end is null && candidates.FirstOrDefault(column => HoldsDaysWithRanges(survey, column)) is { } both)
        {
            return new(survey, both, both, isNumbered: false);
        }

        if (
            start is { RangeEnd: 0, Zone: null }
            && survey.HoldsMostly(start.Time, cell => DayLabel.OfRange(cell) is not null)
        )
        {
            return new(survey, start.Time, start.Date, isNumbered: false);
        }

        if (start is null && end is { Date: not null, Zone: null } && HoldsHoursEnding(survey, end.Time))
        {
            return new(survey, end.Time, end.Date, isNumbered: true);
        }

        var lacksTimeOfDay = start is null || (start.Date is null && survey.Holds(start.Time, Content.Date));
        return end is null && lacksTimeOfDay && PeriodNumbers.Find(survey) is { } numbers
            ? new(survey, numbers, start?.Time, isNumbered: true)
            : null;
    }

    public override void Describe(ImportLog log)
    {
        var day = _date is null ? $"{_titleDay} from the title" : ImportLog.Name(_date);
        var clock = Zone is { } zone ? $"on the clock of {zone.Id}" : "with its own offset";
        var labels = string.Join(
            " and ",
            Columns.Where(column => column != _date).DefaultIfEmpty(_labels).Select(ImportLog.Name)
        );
        log.Reading("start", $"{day}, {clock}, with the period of the day from {labels}");
        log.Reading("end", "the end of that period");
    }

    public override List<RowPeriod> Read(List<int> rows, Column prices, ImportLog log)
    {
        var table = _labels.Table;
        var labelOf = _numbers?.Labels(rows) ?? RangeOf;
        List<(int Row, Moment Midnight, DayLabel Label)> labelled = [];
        foreach (var row in rows)
        {
            if (labelOf(row) is { } label && _days.Read(row) is { } midnight)
            {
                labelled.Add((row, midnight, WithRepeatFlag(row, label)));
            }
            else
            {
                log.LeaveOut(table.Line(row), "with no readable time");
            }
        }

        bool HasPrice(int row) => !prices[row].IsEmpty && !Column.MeansNothing(prices[row]);
        List<RowPeriod> periods = [];
        foreach (var ofDay in labelled.GroupBy(entry => entry.Midnight, entry => (entry.Row, entry.Label)))
        {
            var priced = ofDay.Where(entry => HasPrice(entry.Row)).ToList();
            var day = new LabelledDay(ofDay.Key, Zone, priced, IsClock, table.Options.RepeatedHour);
            if (day.Doubt is not null)
            {
                // A row without a price may still be the hour that the day seems to lack.
                var withBlanks = new LabelledDay(ofDay.Key, Zone, [.. ofDay], IsClock, table.Options.RepeatedHour);
                day = withBlanks.Doubt is null ? withBlanks : day;
            }

            if (day.Doubt is { } doubt)
            {
                _labels.Ambiguity(ofDay.Last().Row, doubt);
                continue;
            }

            foreach (var (row, label) in ofDay)
            {
                if (day.Period(row, label) is var (start, end))
                {
                    periods.Add(new(row, start, end));
                }
                else
                {
                    log.LeaveOut(
                        table.Line(row),
                        HasPrice(row) ? "in the hour that the clocks skip" : "with no readable price"
                    );
                }
            }
        }

        return periods;
    }

    /// <summary>
    /// <c>2026-01-15 04:00-05:00</c> may also be a time with its offset. A range's end moves with its start.
    /// </summary>
    private static bool HoldsDaysWithRanges(ColumnSurvey survey, Column column)
    {
        static string RangeIn(string cell) => Split(cell).Groups["range"].Value;
        if (!survey.HoldsMostly(column, cell => DayLabel.OfRange(RangeIn(cell)) is not null))
        {
            return false;
        }

        var ranges = survey.Sample(column).ConvertAll(RangeIn);
        var endsMove = ranges.Select(range => range.Split('-')[^1]).Distinct().Count() > 1;
        var areShort = survey.HoldsMostly(column, cell => DayLabel.OfRange(RangeIn(cell))?.Minutes is > 0 and <= 60);
        return !ranges.Exists(range => range.Contains(':')) || (endsMove && areShort);
    }

    private static bool HoldsHoursEnding(ColumnSurvey survey, Column column) =>
        PriceWords.Hour.Score(column.Header) > 0
        && survey.HoldsMostly(column, cell => DayLabel.NumberOf(cell) is not null)
        && !survey.Table.Rows.Any(row => DayLabel.NumberOf(column[row])?.Number == 0);

    /// <summary>A date with a time after it tells when the file was made, and not which day it is for.</summary>
    private static string DayInTitle(Column labels)
    {
        var table = labels.Table;
        var days = table
            .Titles.SelectMany(title => DateAlone().Matches(title))
            .Select(match => match.Value)
            .Distinct()
            .ToList();
        if (days is [var only])
        {
            return only;
        }

        var title = days.Count == 0 ? "no title has a date" : "the title has several dates";
        throw new BadInputException([
            table.HeaderFault(
                $"{ImportLog.Name(labels)} has periods within a day, but no column of dates was recognised, "
                    + $"and {title}. Add a column date, or name the times with --column start=HEADER."
            ),
        ]);
    }

    private static Match Split(ReadOnlySpan<char> cell) => DayAndRange().Match(NumberText.Plain(cell));

    private string DayText(int row)
    {
        if (_date is null)
        {
            return _titleDay ?? "";
        }

        if (_date == _labels)
        {
            return Split(_date[row]).Groups["day"].Value;
        }

        return IsClock ? TimeSource.WithoutTime(_date[row]) : _date[row].ToString();
    }

    private DayLabel? RangeOf(int row) =>
        DayLabel.OfRange(_date == _labels ? Split(_labels[row]).Groups["range"].ValueSpan : _labels[row]);

    private DayLabel WithRepeatFlag(int row, DayLabel label) =>
        _repeatFlags is null
            ? label
            : label with
            {
                Mark = _repeatFlags[row] is ['Y' or 'y' or 'T' or 't' or '1', ..] ? "b" : "a",
            };

    [GeneratedRegex(
        @"^(?<day>.{6,}?[0-9.]),? +(kl\.? *)?(?<range>[0-9]{1,2}[ab]?(:[0-9]{2})?-[0-9]{1,2}[ab]?(:[0-9]{2})?)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant
    )]
    private static partial Regex DayAndRange();

    [GeneratedRegex(
        @"(?<![0-9])([0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}|[0-9]{1,2}[-/.] ?[0-9]{1,2}[-/.] ?[0-9]{4})"
            + @"(?![0-9]|[T ,-]+(?!00:00:00)[0-9]{1,2}:[0-9]{2})"
    )]
    private static partial Regex DateAlone();
}
