using System.Globalization;
using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Prices;

/// <summary>
/// Finds when each price holds: from a start and an end, from a range in one cell, from one time a row, or from a date and the
/// number of a period within it.
/// </summary>
public sealed class PriceTimes
{
    private readonly TimeSource startSource;
    private readonly TimeSource? endSource;
    private readonly TimeColumn starts;
    private readonly TimeColumn? ends;
    private readonly Column? numbers;
    private readonly bool givesEndsOnly;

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
        (start, end) = (start?.WithZone(survey, PriceWords.Start), end?.WithZone(survey, PriceWords.End));

        // AEMO stamps each regional reference price with the end of its interval.
        givesEndsOnly =
            start is null
            || (end is null && chosen is [] && survey.Table.Columns.Any(column => column.Header == "RRP"));
        startSource = start ?? end ?? throw new BadInputException([survey.Missing("the times", "start")]);
        endSource = givesEndsOnly ? null : end;
        if (startSource is { Date: null } && endSource is null && survey.Holds(startSource.Time, Content.Date))
        {
            numbers = survey.Find("period", PriceWords.Period, Content.Number);
        }

        (starts, ends) = (startSource.Open(), endSource?.Open());
        foreach (var column in survey.Table.TimeColumns)
        {
            ApplyPublishersHabits(column, survey.Table);
        }

        survey.Table.DropTotals(startSource.Time);
    }

    public IEnumerable<Column> Columns =>
        new[] { startSource.Time, startSource.Date, endSource?.Time, endSource?.Date, numbers }.OfType<Column>();

    public void Describe(ImportLog log)
    {
        var numbered = numbers is null ? "" : $", with the period of the day from {ImportLog.Name(numbers)}";
        log.Reading(givesEndsOnly ? "end" : "start", startSource.Describe(starts) + numbered);
        var other = ends is null ? null : endSource?.Describe(ends);
        log.Reading(givesEndsOnly ? "start" : "end", other ?? "not in the file: from the step between the rows");
    }

    /// <summary>The periods of those rows that have one.</summary>
    public List<(int Row, DateTimeOffset Start, DateTimeOffset End)> Read(List<int> rows, ImportLog log)
    {
        var table = starts.Column.Table;
        var read = numbers is null ? new PeriodColumns(starts, ends) { Rows = rows }.Read : Numbered(numbers, rows);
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
                    starts.Read(row) is { SkippedAt: not null }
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
            if (end <= start && endSource is { Date: null, RangeEnd: null })
            {
                log.Remark(
                    table.Line(row),
                    "with an end that is not after their start, which get the step between the rows"
                );
            }

            // Some write the last second or minute within a period as its end.
            step +=
                step.Seconds == 59 ? TimeSpan.FromSeconds(1)
                : step.Minutes % 15 == 14 ? TimeSpan.FromMinutes(1)
                : TimeSpan.Zero;
            return givesEndsOnly ? (row, start - step, start) : (row, start, start + step);
        });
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
        return whole is not null && (date is null || !survey.Holds(whole, Content.Number)) ? new(whole)
            : First(Content.TimeOfDay) is { } clock && date is not null ? new(clock, date)
            : First(Content.Date) is { } day ? new(day)
            : null;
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
        var (before, own, after) = (Step(index - 1), Step(index), Step(index + 1));
        var isRegular =
            own is not null && (own == before && own == Step(index - 2) || own == after && own == Step(index + 2));

        // Days differ by an hour when the clocks change.
        var isDay = own?.TotalHours is >= 23 and <= 25 && (before ?? after)?.TotalHours is null or (>= 23 and <= 25);
        return (isRegular || isDay ? own : new[] { Step(index - 2), before, own, after }.Min())
            ?? throw new BadInputException([
                table.HeaderFault("one time alone does not show how long its price holds. Add a column end."),
            ]);
    }

    /// <summary>Markets count periods from midnight, so that a day has 23, 24 or 25 hours. Hours from 0 to 23 are clock times.</summary>
    private Func<int, (DateTimeOffset Start, DateTimeOffset? End)?> Numbered(Column column, List<int> rows)
    {
        int? NumberOf(int row) =>
            int.TryParse(column[row], CultureInfo.InvariantCulture, out var number) && number is >= 0 and <= 100
                ? number
                : null;
        var (least, most) = (rows.Min(NumberOf), rows.Max(NumberOf));
        if (least == 0 && most < 24)
        {
            var clock = (startSource with { Time = column, Date = startSource.Time }).Open();
            starts.Read(rows[0]);
            return new PeriodColumns(clock, null) { Rows = rows }.Read;
        }

        // A market may change from hours to quarter hours within a file. A day that is not whole does not show which it has.
        var countOf = rows.GroupBy(row => starts.Text(row).ToString())
            .ToDictionary(day => day.Key, day => day.Max(NumberOf));
        TimeSpan StepOf(int row) =>
            TimeSpan.FromMinutes(
                countOf[starts.Text(row).ToString()] switch
                {
                    >= 23 and <= 25 => 60,
                    >= 46 and <= 50 => 30,
                    _ => most <= 25 ? 60
                    : most <= 50 ? 30
                    : 15,
                }
            );
        return row =>
            starts.Read(row) is { } midnight && NumberOf(row) - Math.Min(1, least ?? 1) is { } before
                ? (midnight.First + (StepOf(row) * before), midnight.First + (StepOf(row) * (before + 1)))
                : null;
    }
}
