using System.Globalization;
using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Prices;

/// <summary>
/// Finds when each price holds: from a start and an end, from a range in one cell, from one time a row, or from a date
/// and the number of a period within it.
/// </summary>
internal sealed class PriceTimes
{
    private readonly TimeSource _startSource;
    private readonly TimeSource? _endSource;
    private readonly TimeColumn _starts;
    private readonly TimeColumn? _ends;
    private readonly Column? _numbers;
    private readonly bool _givesEndsOnly;

    public PriceTimes(ColumnSurvey survey)
    {
        var chosen = survey.Chosen("start");
        var range =
            chosen.Length > 0
                ? chosen.FirstOrDefault(c => survey.Holds(c, Content.Range))
                : survey.Free(Content.Range).FirstOrDefault();
        var date = chosen
            .Concat(survey.Free(Content.Date))
            .Where(c => survey.Holds(c, Content.Date))
            .MinBy(c => survey.Holds(c, Content.Number));
        var start = range is null
            ? TimeSource.Find(survey, "start", PriceWords.Start)
            : new(range, date) { RangeEnd = 0 };
        var end = range is null
            ? TimeSource.Find(survey, "end", PriceWords.End, start?.Date ?? date)
            : new(range, date) { RangeEnd = 1 };
        start ??= Unnamed(survey, date, end);
        start = start?.WithZone(survey, PriceWords.Start);
        end = end?.WithZone(survey, PriceWords.End);

        // AEMO stamps each regional reference price with the end of its interval.
        _givesEndsOnly =
            start is null
            || (end is null && chosen is [] && survey.Table.Columns.Any(column => column.Header == "RRP"));
        _startSource = start ?? end ?? throw new BadInputException([survey.Missing("the times", "start")]);
        _endSource = _givesEndsOnly ? null : end;
        if (_startSource is { Date: null } && _endSource is null && survey.Holds(_startSource.Time, Content.Date))
        {
            _numbers = survey.Find("period", PriceWords.Period, Content.Number);
        }

        _starts = _startSource.Open();
        _ends = _endSource?.Open();
        foreach (var column in survey.Table.TimeColumns)
        {
            ApplyPublishersHabits(column, survey.Table);
        }

        survey.Table.DropTotals(_startSource.Time);
    }

    public IEnumerable<Column> Columns =>
        new[] { _startSource.Time, _startSource.Date, _endSource?.Time, _endSource?.Date, _numbers }.OfType<Column>();

    public void Describe(ImportLog log)
    {
        var numbered = _numbers is null ? "" : $", with the period of the day from {ImportLog.Name(_numbers)}";
        log.Reading(_givesEndsOnly ? "end" : "start", _startSource.Describe(_starts) + numbered);
        var other = _ends is null ? null : _endSource?.Describe(_ends);
        log.Reading(_givesEndsOnly ? "start" : "end", other ?? "not in the file: from the step between the rows");
    }

    /// <summary>The periods of those rows that have one.</summary>
    public List<(int Row, DateTimeOffset Start, DateTimeOffset End)> Read(List<int> rows, ImportLog log)
    {
        var table = _starts.Column.Table;
        var read = _numbers is null ? new PeriodColumns(_starts, _ends) { Rows = rows }.Read : Numbered(_numbers, rows);
        List<(int Row, DateTimeOffset Start, DateTimeOffset? End)> found = [];
        foreach (var row in rows)
        {
            if (read(row) is var (start, end))
            {
                found.Add((row, Seconds.Nearest(start), end is null ? null : Seconds.Nearest(end.Value)));
            }
            else
            {
                log.LeaveOut(
                    table.Line(row),
                    _starts.Read(row) is { SkippedAt: not null }
                        ? "in the hour that the clocks skip"
                        : "with no readable time"
                );
            }
        }

        var edges = found.Select(period => period.Start).Distinct().Order().ToList();
        return found.ConvertAll(period =>
        {
            var (row, start, end) = period;
            var step = end > start ? end.Value - start : StepAt(edges, edges.BinarySearch(start), table);
            if (end <= start && _endSource is { Date: null, RangeEnd: null })
            {
                log.Remark(
                    table.Line(row),
                    "with an end that is not after their start, which get the step between the rows"
                );
            }

            step = WithExclusiveEnd(step);
            return _givesEndsOnly ? (row, start - step, start) : (row, start, start + step);
        });
    }

    /// <summary>Some publishers write the last second or minute within a period as its end.</summary>
    private static TimeSpan WithExclusiveEnd(TimeSpan step)
    {
        if (step.Seconds == 59)
        {
            return step + TimeSpan.FromSeconds(1);
        }

        return step.Minutes % 15 == 14 ? step + TimeSpan.FromMinutes(1) : step;
    }

    /// <summary>A column of times is the start unless it is the end, whatever its name.</summary>
    private static TimeSource? Unnamed(ColumnSurvey survey, Column? date, TimeSource? end)
    {
        Column? First(Content content) =>
            survey
                .Free(content)
                .Where(column =>
                    column != end?.Time
                    && column != end?.Date
                    && !Vocabulary.Mentions(column.Header, "updated created published")
                )
                .MinBy(column => survey.Holds(column, Content.Number));
        var whole = First(Content.DateAndTime);
        if (whole is not null && (date is null || !survey.Holds(whole, Content.Number)))
        {
            return new(whole);
        }

        if (First(Content.TimeOfDay) is { } clock && date is not null)
        {
            return new(clock, date);
        }

        if (First(Content.Date) is { } day)
        {
            return new(day);
        }

        return null;
    }

    /// <summary>ENTSO-E puts the day first, and SMARD gives German time without saying so.</summary>
    private static void ApplyPublishersHabits(TimeColumn column, Table table)
    {
        column.UsualOrder = Vocabulary.Mentions(column.Column.Header, "mtu") ? DateOrder.Dmy : null;
        if (
            table.Options.TimeZone is null
            && table.Columns.Any(c => Vocabulary.Mentions(c.Header, "auflösungen resolutions"))
        )
        {
            column.StatedZone ??= TimeZones.CentralEurope;
        }
    }

    /// <summary>
    /// The time to the next row, where a step nearby is as long. A lone longer step is a gap, and its price must not be
    /// stretched over it. A change from hours to quarter hours is no gap.
    /// </summary>
    private static TimeSpan StepAt(List<DateTimeOffset> edges, int index, Table table)
    {
        TimeSpan? Step(int from) => from >= 0 && from + 1 < edges.Count ? edges[from + 1] - edges[from] : null;
        var before = Step(index - 1);
        var own = Step(index);
        var after = Step(index + 1);
        var isRegular =
            own is not null && (own == before && own == Step(index - 2) || own == after && own == Step(index + 2));

        // Days differ by an hour when the clocks change.
        var isDay = own?.TotalHours is >= 23 and <= 25 && (before ?? after)?.TotalHours is null or (>= 23 and <= 25);
        return (isRegular || isDay ? own : new[] { Step(index - 2), before, own, after }.Min())
            ?? throw new BadInputException([
                table.HeaderFault("one time alone does not show how long its price holds. Add a column end."),
            ]);
    }

    /// <summary>
    /// Markets count periods from midnight, so that a day has 23, 24 or 25 hours. Hours from 0 to 23 are clock times.
    /// </summary>
    private Func<int, (DateTimeOffset Start, DateTimeOffset? End)?> Numbered(Column column, List<int> rows)
    {
        int? NumberOf(int row) =>
            int.TryParse(column[row], CultureInfo.InvariantCulture, out var number) && number is >= 0 and <= 100
                ? number
                : null;
        var least = rows.Min(NumberOf);
        var most = rows.Max(NumberOf);
        if (least == 0 && most < 24)
        {
            var clock = (_startSource with { Time = column, Date = _startSource.Time }).Open();
            _starts.Read(rows[0]);
            return new PeriodColumns(clock, null) { Rows = rows }.Read;
        }

        // A market may change from hours to quarter hours within a file. A day that is not whole does not show which it
        // has.
        var countOf = rows.GroupBy(row => _starts.Text(row).ToString())
            .ToDictionary(day => day.Key, day => day.Max(NumberOf));
        var usualMinutes = most switch
        {
            <= 25 => 60,
            <= 50 => 30,
            _ => 15,
        };
        var firstNumber = Math.Min(1, least ?? 1);
        return row =>
        {
            if (_starts.Read(row) is not { } midnight || NumberOf(row) is not { } number)
            {
                return null;
            }

            var minutes = countOf[_starts.Text(row).ToString()] switch
            {
                >= 23 and <= 25 => 60,
                >= 46 and <= 50 => 30,
                _ => usualMinutes,
            };
            var start = midnight.First.AddMinutes(minutes * (number - firstNumber));
            return (start, start.AddMinutes(minutes));
        };
    }
}
