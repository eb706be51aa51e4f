using System.Runtime.CompilerServices;
using NodaTime;

namespace Aggregator.Formats;

/// <summary>
/// Reads a column's times, whatever their spelling. A time's own offset wins over its header's zone, and that over the
/// option.
/// </summary>
public sealed class TimeColumn
{
    private readonly Func<int, string>? _compose;
    private readonly Lazy<List<DateOrder>> _orders;
    private readonly Dictionary<string, Moment> _known = [];
    private bool _hasNotedSkip;

    /// <param name="compose">
    /// Gives a row's text where it is not simply the cell, as when the date has a column of its own.
    /// </param>
    public TimeColumn(Column column, Func<int, string>? compose = null)
    {
        Column = column;
        _compose = compose;
        StatedZone = TimeZones.InHeader(column.Header + (column.UnitLabel == "" ? "" : $" {column.UnitLabel}"));
        _orders = new(FindOrders);
        column.Table.TimeColumns.Add(this);
    }

    public Column Column { get; }

    public DateTimeZone? StatedZone { get; set; }

    /// <summary>The order of day and month that the publisher is known to use.</summary>
    public DateOrder? UsualOrder { get; set; }

    /// <summary>The zone in which a time without an offset was read, if there was one.</summary>
    public DateTimeZone? ZoneUsed { get; private set; }

    private ReadOptions Options => Column.Table.Options;

    public ReadOnlySpan<char> Text(int row) => _compose is null ? Column[row] : _compose(row);

    /// <summary>Null for a cell at fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Moment? Read(int row)
    {
        if (Options.SwapsDayAndMonth || !IsoTime.TryParse(Text(row), out var clock, out var offset))
        {
            return ParseInFull(row);
        }

        if (offset is { } given)
        {
            return Moment.At(clock, given);
        }

        return InZone(row, clock, "");
    }

    /// <summary>
    /// The instant of a time that nothing around it explains. Null where that takes <c>--repeated-hour</c>.
    /// </summary>
    public DateTimeOffset? Settle(int row, Moment moment)
    {
        if (!moment.IsRepeated || Options.RepeatedHour is not null)
        {
            return moment.In(Options.RepeatedHour ?? RepeatedHour.First);
        }

        Column.Ambiguity(
            row,
            $"{FileFault.Quote(Text(row))} is ambiguous: it came twice in {ZoneUsed}, as the clocks went back. "
                + "Add its offset, or give --repeated-hour first or --repeated-hour second."
        );
        return null;
    }

    public void NoteIfSkipped(int row, Moment moment)
    {
        if (moment.SkippedAt is not null && !_hasNotedSkip)
        {
            _hasNotedSkip = true;
            Column.Note(
                row,
                $"the clocks in {ZoneUsed} skipped {FileFault.Quote(Text(row))}. "
                    + "Such times were read as not yet put forward."
            );
        }
    }

    private Moment? ParseInFull(int row)
    {
        var cell = Text(row);
        if (_known.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out var seen))
        {
            return seen;
        }

        if (TimeText.Parse(cell) is not { } text || text.PossibleOrders() is not [_, ..] possible)
        {
            var problem = cell.IsWhiteSpace()
                ? "a time is needed here"
                : $"{FileFault.Quote(cell)} is not a date and time";
            Column.Fault(row, $"{problem}. Write it like 2026-01-16T18:00:00+01:00.");
            return null;
        }

        if (Options.SwapsDayAndMonth && text is { Order: DateOrder.Ymd, Third: <= 12 })
        {
            text = text with { Second = text.Third, Third = text.Second };
        }

        if (ClockOf(row, text, possible) is not { } clock)
        {
            return null;
        }

        var moment = TimeZones.OffsetOf(text.Zone) is { } offset
            ? Moment.At(clock, offset)
            : InZone(row, clock, text.Zone);
        if (moment is not null)
        {
            _known[cell.ToString()] = moment.Value;
        }

        return moment;
    }

    private DateTime? ClockOf(int row, TimeText text, List<DateOrder> possible)
    {
        var fitting = text.Order is not null ? possible : possible.FindAll(_orders.Value.Contains);
        var preferred = UsualOrder ?? (text.Separator == '.' ? DateOrder.Dmy : null);
        if (fitting.Count > 1 && preferred is { } usual && fitting.Contains(usual))
        {
            return text.Clock(usual);
        }

        if (fitting.Select(text.Clock).Distinct().ToList() is [var only])
        {
            return only;
        }

        var problem =
            fitting.Count == 0
                ? "does not fit the order of day and month in the other dates."
                : "is ambiguous: which is the day?";
        Column.Ambiguity(row, $"{FileFault.Quote(Text(row))} {problem} Give --date-order dmy or --date-order mdy.");
        return null;
    }

    private Moment? InZone(int row, DateTime clock, string written)
    {
        // An abbreviation that we have no offset for, such as CST, stands for the zone that the user names.
        var isLocal = written is "" or [_, _, .., 'T'];
        var zone = isLocal ? StatedZone ?? Options.TimeZone : TimeZones.Find(written);
        if (zone is null && !isLocal)
        {
            Column.Fault(row, $"{FileFault.Quote(written)} is no offset or time zone.");
            return null;
        }

        if (zone is null)
        {
            Column.Ambiguity(
                row,
                $"{FileFault.Quote(Text(row))} has no offset. Give its time zone, such as --time-zone Europe/Berlin."
            );
            return null;
        }

        ZoneUsed = zone;
        return Moment.In(clock, zone);
    }

    /// <summary>The option, or else the orders that fit every date of the table.</summary>
    private List<DateOrder> FindOrders()
    {
        if (Options.DateOrder is { } given)
        {
            return [given];
        }

        List<DateOrder> fitting = [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd];
        var table = Column.Table;
        var cells = table.TimeColumns.SelectMany(column => table.Rows.Select(row => column.Text(row).ToString()));
        foreach (var cell in cells.Distinct())
        {
            if (TimeText.Parse(cell) is { Order: null } text && text.PossibleOrders() is [_, ..] possible)
            {
                fitting.RemoveAll(order => !possible.Contains(order));
            }
        }

        return fitting;
    }
}
