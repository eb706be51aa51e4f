using System.Runtime.CompilerServices;

namespace Aggregator.Formats;

/// <summary>
/// Reads the periods of one or more series. In the hour that the clocks repeat, the order of the rows tells which is
/// meant: of two rows with the same start, the first is the earlier, unless the file runs backwards.
/// </summary>
/// <param name="series">The column that tells the series apart, if there are several.</param>
internal sealed class PeriodColumns(TimeColumn start, TimeColumn? end, Column? series = null)
{
    private Dictionary<(string Series, DateTime Clock), List<int>>? _repeatedStarts;
    private bool _runsBackwards;

    /// <summary>The rows that form the series, where these are not all the table's.</summary>
    public IReadOnlyList<int> Rows { get; init; } = start.Column.Table.Rows;

    /// <summary>
    /// Null for a row at fault, and for one that lies in the hour that the clocks skip. The end may be before the
    /// start.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (DateTimeOffset Start, DateTimeOffset? End)? Read(int row)
    {
        var from = start.Read(row);
        var to = end?.Read(row);
        if (from is not { } first || (end is not null && to is null))
        {
            return null;
        }

        var isPlain =
            first is { IsRepeated: false, SkippedAt: null } && to is null or { IsRepeated: false, SkippedAt: null };
        return isPlain ? (first.First, to?.First) : AroundClockChange(row, first, to);
    }

    private (DateTimeOffset Start, DateTimeOffset? End)? AroundClockChange(int row, Moment from, Moment? to)
    {
        var sameStart = RowsStartingAt(row, from.Clock);
        if (Start(row, from, to, sameStart) is not { } opens)
        {
            return null;
        }

        if (to is not { } closing || end is null)
        {
            return from.SkippedAt is null ? (opens, null) : null;
        }

        var closes = closing.SkippedAt ?? End(row, end, from, opens, closing, isDoubled: sameStart.Count == 2);
        return closes is null || (from.SkippedAt is not null && closes == opens) ? null : (opens, closes);
    }

    private DateTimeOffset? Start(int row, Moment from, Moment? to, List<int> sameStart)
    {
        if (from.SkippedAt is { } skippedAt)
        {
            return skippedAt;
        }

        if (sameStart.Count == 2)
        {
            var earlierRow = _runsBackwards ? sameStart[1] : sameStart[0];
            return row == earlierRow ? from.First : from.Second;
        }

        // A start that no other row shares is still settled by an end that only its first reading comes before.
        return to is { } closing && closing.Second <= from.Second ? from.First : start.Settle(row, from);
    }

    private DateTimeOffset? End(
        int row,
        TimeColumn column,
        Moment from,
        DateTimeOffset opens,
        Moment closing,
        bool isDoubled
    )
    {
        if (!closing.IsRepeated)
        {
            // Publishers write both repeated hours as 02:00 to 03:00, though the first ends at the second 02:00.
            return isDoubled && opens == from.First && closing.Clock > from.Clock
                ? opens + (closing.Clock - from.Clock)
                : closing.First;
        }

        if (closing.First <= opens)
        {
            return closing.Second;
        }

        if (isDoubled || RowsStartingAt(row, closing.Clock).Count == 2)
        {
            return closing.First;
        }

        return column.Settle(row, closing);
    }

    private List<int> RowsStartingAt(int row, DateTime clock)
    {
        _repeatedStarts ??= FindRepeatedStarts();
        return _repeatedStarts.GetValueOrDefault((SeriesOf(row), clock)) ?? [];
    }

    /// <summary>Reads all starts ahead, which also shows whether the file runs backwards.</summary>
    private Dictionary<(string Series, DateTime Clock), List<int>> FindRepeatedStarts()
    {
        var faults = start.Column.Table.Faults;
        var faultsBefore = faults.Count;
        List<(int Row, Moment Moment)> starts = [];
        foreach (var row in Rows)
        {
            if (start.Read(row) is { } moment)
            {
                starts.Add((row, moment));
            }
        }

        // Each row reports its own faults when its turn comes. An ambiguity is reported only once, so it stays.
        var ambiguities = faults.Skip(faultsBefore).Where(fault => fault.IsAmbiguity).ToList();
        faults.RemoveRange(faultsBefore, faults.Count - faultsBefore);
        faults.AddRange(ambiguities);

        _runsBackwards =
            starts.Zip(starts.Skip(1), (one, next) => one.Moment.Clock.CompareTo(next.Moment.Clock)).Sum() > 0;
        return starts
            .Where(entry => entry.Moment.IsRepeated)
            .GroupBy(entry => (SeriesOf(entry.Row), entry.Moment.Clock), entry => entry.Row)
            .ToDictionary(group => group.Key, group => group.ToList());
    }

    private string SeriesOf(int row) => series is null ? "" : series.Id(row).ToString();
}
