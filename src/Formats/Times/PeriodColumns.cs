using System.Runtime.CompilerServices;
using Aggregator.Formats.Scenarios;

namespace Aggregator.Formats;

/// <summary>
/// Reads the periods of one or more series. In the hour that the clocks repeat, the order of the rows tells which is meant:
/// of two rows with the same start, the first is the earlier, unless the file runs backwards.
/// </summary>
/// <param name="series">The column that tells the series apart, if there are several.</param>
public sealed class PeriodColumns(TimeColumn start, TimeColumn? end, Column? series = null)
{
    private Dictionary<(string Series, DateTime Clock), List<int>>? repeatedStarts;
    private bool runsBackwards;

    /// <summary>The rows that form the series, where these are not all the table's.</summary>
    public IReadOnlyList<int> Rows { get; init; } = start.Column.Table.Rows;

    /// <summary>Null for a row at fault, and for one that lies in the hour that the clocks skip. The end may be before the start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (DateTimeOffset Start, DateTimeOffset? End)? Read(int row)
    {
        var (from, to) = (start.Read(row), end?.Read(row));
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
        var opening = from.SkippedAt
            ?? (
                sameStart.Count == 2
                    ? (row == sameStart[0] != runsBackwards ? from.First : from.Second)
                    : LoneStart(row, from, to)
            );
        if (opening is not { } opens)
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

    /// <summary>A start that no other row shares is still settled by an end that only its first reading comes before.</summary>
    private DateTimeOffset? LoneStart(int row, Moment from, Moment? to) =>
        to is { } closing && closing.Second <= from.Second ? from.First : start.Settle(row, from);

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

        return closing.First <= opens ? closing.Second
            : isDoubled || RowsStartingAt(row, closing.Clock).Count == 2 ? closing.First
            : column.Settle(row, closing);
    }

    private List<int> RowsStartingAt(int row, DateTime clock)
    {
        if (repeatedStarts is null)
        {
            // Looking ahead must not report the faults of other rows a second time.
            var faults = start.Column.Table.Faults;
            var known = faults.Count;
            var starts = Rows.Select(other => (Row: other, Moment: start.Read(other)))
                .Where(other => other.Moment is not null)
                .ToList();
            faults.RemoveAll(
                faults
                    .Skip(known)
                    .Where(fault => !fault.IsAmbiguity)
                    .ToHashSet(ReferenceEqualityComparer.Instance)
                    .Contains
            );
            runsBackwards =
                starts.Zip(starts.Skip(1), (a, b) => Nullable.Compare(a.Moment?.Clock, b.Moment?.Clock)).Sum() > 0;
            repeatedStarts = starts
                .Where(other => other.Moment is { IsRepeated: true })
                .GroupBy(other => (SeriesOf(other.Row), other.Moment.GetValueOrDefault().Clock), other => other.Row)
                .ToDictionary(group => group.Key, group => group.ToList());
        }

        return repeatedStarts.GetValueOrDefault((SeriesOf(row), clock)) ?? [];
    }

    private string SeriesOf(int row) => series is null ? "" : series.Id(row).ToString();
}
