using System.Globalization;
using NodaTime;

namespace Aggregator.Formats.Prices;

/// <summary>
/// Places one day's labelled periods in time. When the clocks change, some markets count from midnight to 23 or 25,
/// others skip or repeat an hour, not all the same one, and some do one in spring and the other in autumn. So a day
/// that has as many hours in the file as on the clock takes them in order, whatever they are called.
/// </summary>
internal sealed class LabelledDay
{
    private const int UsualHours = 24;

    /// <summary>An hour that is skipped or repeated is labelled as one of the first five.</summary>
    private const int SmallHours = 5;

    private readonly Moment _midnight;
    private readonly DateTimeZone? _zone;
    private readonly RepeatedHour? _repeatedHour;
    private readonly int _length;
    private readonly HashSet<int> _secondRows;
    private readonly List<HourLabel> _hours;
    private readonly bool _isWhole;
    private readonly bool _isCounted;

    /// <param name="zone">Null where the date has its own offset, from which the periods are then counted.</param>
    /// <param name="rows">The day's rows that have a price, in the order of the file.</param>
    /// <param name="isClock">Whether the labels look like clock times, as opposed to numbers that start at 1.</param>
    public LabelledDay(
        Moment midnight,
        DateTimeZone? zone,
        List<(int Row, DayLabel Label)> rows,
        bool isClock,
        RepeatedHour? repeatedHour
    )
    {
        _midnight = midnight;
        _zone = zone;
        _repeatedHour = repeatedHour;
        _length = zone is null
            ? UsualHours + 1
            : (int)(OnClock(zone, 60 * UsualHours).First - midnight.First).TotalHours;
        _secondRows = IsLong ? SecondRows(rows) : [];
        _hours = [.. rows.Select(row => HourOf(row.Row, row.Label)).Distinct()];
        _hours = [.. _hours.OrderBy(hour => (hour.Hour, hour.Mark, hour.IsSecond))];
        _isWhole = zone is not null && _length != UsualHours && IsWhole();
        _isCounted = zone is null || _length == UsualHours || IsCounted(isClock);
        Doubt = zone is null || _isWhole ? null : FindDoubt(zone, isClock);
    }

    /// <summary>Why the labels do not fit this day, if they do not.</summary>
    public string? Doubt { get; }

    private bool IsLong => _length > UsualHours;

    private int LastHour => _hours.Count == 0 ? 0 : _hours[^1].Hour;

    private int HourCount => _hours.DistinctBy(hour => hour.Hour).Count();

    /// <summary>Null for a period that the day does not have.</summary>
    public (DateTimeOffset Start, DateTimeOffset End)? Period(int row, DayLabel label)
    {
        if (StartOf(HourOf(row, label))?.AddMinutes(label.StartMinute % 60) is not { } start)
        {
            return null;
        }

        var goesBack = IsLong && label is { Hour: > 0, Minutes: > -60 and <= 0 };
        var wrap = goesBack ? 60 : 60 * UsualHours;
        var minutes = label.Minutes > 0 ? label.Minutes : label.Minutes + wrap;
        var end =
            minutes <= 60 || _zone is null
                ? start.AddMinutes(minutes)
                : OnClock(_zone, label.StartMinute + minutes).First;
        return end > start ? (start, end) : null;
    }

    /// <summary>Of two rows with one label, the second is the later, unless the day runs backwards.</summary>
    private static HashSet<int> SecondRows(List<(int Row, DayLabel Label)> rows)
    {
        var runsBackwards = rows.Count > 0 && rows[0].Label.StartMinute > rows[^1].Label.StartMinute;
        var inOrder = runsBackwards ? Enumerable.Reverse(rows) : rows;
        return
        [
            .. inOrder
                .GroupBy(row => (row.Label.StartMinute, row.Label.Mark), row => row.Row)
                .SelectMany(same => same.Skip(1)),
        ];
    }

    private bool IsWhole()
    {
        if (_hours.Count != _length || _length <= SmallHours)
        {
            return false;
        }

        var later = _hours[SmallHours..];
        var runsOn = later.Zip(later.Skip(1)).All(pair => pair.Second.Hour == pair.First.Hour + 1);
        return runsOn && _hours[0].Hour == 0 && (LastHour == UsualHours - 1 || LastHour == _length - 1);
    }

    /// <summary>For a part of a day on which the clocks change.</summary>
    private bool IsCounted(bool isClock)
    {
        if (LastHour >= UsualHours)
        {
            return true;
        }

        var marksRepeat = _hours.Exists(hour => hour.Mark != "" || hour.IsSecond);
        var endsAsClock = IsLong ? HourCount == UsualHours : LastHour == UsualHours - 1;
        return !isClock && !marksRepeat && !endsAsClock;
    }

    private string? FindDoubt(DateTimeZone zone, bool isClock)
    {
        var day = _midnight.Clock.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
        var facts = $"{day} has {_length} hours in {zone.Id}";
        const string Fixed = "If the market keeps standard time all year, give its offset, such as --time-zone -05:00.";
        if (LastHour >= Math.Max(_length, UsualHours))
        {
            return $"{facts}, but its periods run into hour {LastHour + 1}. Give the market's own --time-zone.";
        }

        if (_length < UsualHours && HourCount == UsualHours && !isClock)
        {
            return $"{facts}, as the clocks go forward, but the file has prices for {UsualHours}. {Fixed}";
        }

        var isOpen = _hours.Exists(hour => OnClock(zone, 60 * hour.Hour).IsRepeated && PassOf(hour) is null);
        return isOpen && !_isCounted
            ? $"{facts}, as the clocks go back, but the file has the repeated hour only once. {Fixed} "
                + "Otherwise give --repeated-hour first or --repeated-hour second."
            : null;
    }

    private DateTimeOffset? StartOf(HourLabel hour)
    {
        if (_isWhole)
        {
            return _hours.IndexOf(hour) is >= 0 and var place ? _midnight.First.AddHours(place) : null;
        }

        if (_isCounted || _zone is null)
        {
            return hour.Hour < _length ? _midnight.First.AddHours(hour.Hour) : null;
        }

        var moment = OnClock(_zone, 60 * hour.Hour);
        return moment.SkippedAt is null ? moment.In(PassOf(hour) ?? RepeatedHour.First) : null;
    }

    private RepeatedHour? PassOf(HourLabel hour)
    {
        var passes = _hours.FindAll(other => other.Hour == hour.Hour);
        if (passes.Count > 1)
        {
            return passes[0] == hour ? RepeatedHour.First : RepeatedHour.Second;
        }

        return hour.Mark switch
        {
            "a" => RepeatedHour.First,
            "b" => RepeatedHour.Second,
            _ => _repeatedHour,
        };
    }

    private HourLabel HourOf(int row, DayLabel label) => new(label.Hour, label.Mark, _secondRows.Contains(row));

    private Moment OnClock(DateTimeZone zone, int minute) => Moment.In(_midnight.Clock.AddMinutes(minute), zone);

    private readonly record struct HourLabel(int Hour, string Mark, bool IsSecond);
}
