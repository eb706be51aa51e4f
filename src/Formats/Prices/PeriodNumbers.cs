using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Prices;

/// <summary>
/// Reads periods that are numbered within their day, in one column or as an hour and an interval within it.
/// </summary>
internal sealed class PeriodNumbers
{
    private const int MostPeriods = 300;

    /// <summary>With this many hours, one lies between others and so has all its intervals.</summary>
    private const int HoursThatShowIntervals = 3;

    private static readonly int[] IntervalsPerHour = [4, 1, 2, 12];

    private readonly Column? _date;
    private readonly int _first;

    public PeriodNumbers(ColumnSurvey survey, Column numbers, Column? date)
    {
        Numbers = numbers;
        _date = date;
        var all = survey.Table.Rows.Select(row => NumberIn(numbers, row)).ToList();
        _first = all.Contains(0) ? 0 : 1;
        IsClock = _first == 0 && all.Max() < 24;
        Intervals = survey.Chosen("interval").FirstOrDefault() ?? FindIntervals(survey);
    }

    public Column Numbers { get; }

    public Column? Intervals { get; }

    /// <summary>Hours from 0 to 23 are clock times.</summary>
    public bool IsClock { get; }

    public static Column? Find(ColumnSurvey survey)
    {
        var fitting = survey.Best(PriceWords.Period, Content.Number).FindAll(column => HoldsNumbers(survey, column));
        return survey.Chosen("period").FirstOrDefault() ?? fitting.Find(NamesHours) ?? fitting.FirstOrDefault();
    }

    /// <summary>The reader of one series, whose rows show how long its periods are.</summary>
    public Func<int, DayLabel?> Labels(List<int> rows)
    {
        var place = Intervals is null ? WithinDay(rows) : WithinHour(Intervals, rows);
        return row =>
            DayLabel.NumberOf(Numbers[row]) is (<= MostPeriods and var number, var mark)
            && place(row, number - _first) is var (start, minutes)
                ? new DayLabel(start, minutes, mark)
                : null;
    }

    private static int? NumberIn(Column column, int row) =>
        DayLabel.NumberOf(column[row]) is (<= MostPeriods and var number, _) ? number : null;

    private static bool NamesHours(Column column) => PriceWords.Hour.Score(column.Header) > 0;

    private static bool HoldsNumbers(ColumnSurvey survey, Column column) =>
        survey.HoldsMostly(column, cell => DayLabel.NumberOf(cell) is not null);

    /// <summary>A quarter of the year or a tariff's period is no interval: it holds for whole hours.</summary>
    private Column? FindIntervals(ColumnSurvey survey)
    {
        bool DividesHours(Column column) =>
            ColumnName.Is(column.Header, "DeliveryInterval")
            || survey
                .Table.Rows.GroupBy(row => (DayOf(row), NumberIn(Numbers, row)), row => NumberIn(column, row))
                .Any(hour => hour.Distinct().Count() > 1);

        return survey
            .Best(PriceWords.Interval, Content.Number)
            .Find(column =>
                NamesHours(Numbers) && column != Numbers && HoldsNumbers(survey, column) && DividesHours(column)
            );
    }

    /// <summary>
    /// A market may change from hours to quarter hours within a file. A day that is not whole does not show which.
    /// </summary>
    private Func<int, int, (int Start, int Minutes)?> WithinDay(List<int> rows)
    {
        var lastOf = rows.GroupBy(DayOf).ToDictionary(day => day.Key, day => day.Max(row => NumberIn(Numbers, row)));
        var usualMinutes = lastOf.Values.Max() switch
        {
            <= 25 => 60,
            <= 50 => 30,
            <= 100 => 15,
            _ => 5,
        };
        return (row, index) =>
        {
            var minutes = lastOf[DayOf(row)] switch
            {
                >= 23 and <= 25 => 60,
                >= 46 and <= 50 => 30,
                _ => usualMinutes,
            };
            return (index * minutes, minutes);
        };
    }

    /// <summary>Intervals are minutes past the hour, or are numbered within the hour, or on through the day.</summary>
    private Func<int, int, (int Start, int Minutes)?> WithinHour(Column intervals, List<int> rows)
    {
        List<(int Hour, int Interval)> pairs = [];
        foreach (var row in rows)
        {
            if (NumberIn(Numbers, row) is { } number && NumberIn(intervals, row) is { } interval)
            {
                pairs.Add((number - _first, interval));
            }
        }

        var place = IntervalPlaces(pairs);
        return (row, hour) =>
            NumberIn(intervals, row) is { } interval && place(interval) is (< 60 and var start, var minutes)
                ? ((60 * hour) + start, minutes)
                : null;
    }

    private static Func<int, (int Start, int Minutes)> IntervalPlaces(List<(int Hour, int Interval)> pairs)
    {
        var positive = pairs.FindAll(pair => pair.Interval > 0);
        var hasZero = positive.Count < pairs.Count;
        if (positive.Count > 0 && positive.TrueForAll(pair => pair.Interval % 5 == 0 && pair.Interval < 60))
        {
            var step = positive.Min(pair => pair.Interval);
            return minute => (minute, step);
        }

        // GME numbers its quarter hours through the day, and writes 0 where a price holds for the hour.
        var perHour = Array.Find(IntervalsPerHour, count =>
            positive.TrueForAll(p => (p.Interval - 1) / count == p.Hour)
        );
        if (positive.Count == 0 || (perHour > 0 && positive.Exists(pair => pair.Hour > 0)))
        {
            return period => period == 0 ? (0, 60) : ((period - 1) % perHour * 60 / perHour, 60 / perHour);
        }

        var first = hasZero ? 0 : 1;
        var most = positive.Max(pair => pair.Interval) - first + 1;
        var isWhole = 60 % most == 0 && pairs.DistinctBy(pair => pair.Hour).Count() >= HoursThatShowIntervals;
        var usualCount = most <= 4 ? 4 : 12;
        var minutes = 60 / (isWhole ? most : usualCount);
        return interval => ((interval - first) * minutes, minutes);
    }

    private string DayOf(int row) => _date is null ? "" : _date[row].ToString();
}
