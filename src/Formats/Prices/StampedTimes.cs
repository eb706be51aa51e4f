using Aggregator.Formats.Importing;
using NodaTime;

namespace Aggregator.Formats.Prices;

/// <summary>Times that each row spells out: a start and an end, a range of two times, or just one of them.</summary>
internal sealed class StampedTimes : PriceTimes
{
    private readonly TimeSource _firstSource;
    private readonly TimeSource? _endSource;
    private readonly TimeColumn _firsts;
    private readonly TimeColumn? _ends;
    private bool _givesEndsOnly;

    public StampedTimes(ColumnSurvey survey, TimeSource? start, TimeSource? end)
    {
        _givesEndsOnly = start is null;
        _firstSource = start ?? end ?? throw new BadInputException([survey.Missing("the times", "start")]);
        _endSource = _givesEndsOnly ? null : end;
        _firsts = _firstSource.Open();
        _ends = _endSource?.Open();
        HasOnlyDates = _firstSource.Date is null && survey.Holds(_firstSource.Time, Content.Date);
        survey.Table.DropTotals(_firstSource.Time);
    }

    /// <summary>Whether no header calls it the start, so that it may turn out to be the end on another clock.</summary>
    public bool IsStartGuessed { get; init; }

    public override IEnumerable<Column> Columns =>
        new[] { _firstSource.Time, _firstSource.Date, _endSource?.Time, _endSource?.Date }.OfType<Column>();

    public override DateTimeZone? Zone => _firsts.ZoneUsed;

    public override bool HasOnlyDates { get; }

    public override void Describe(ImportLog log)
    {
        log.Reading(_givesEndsOnly ? "end" : "start", _firstSource.Describe(_firsts));
        var other = _ends is null || _givesEndsOnly ? null : _endSource?.Describe(_ends);
        log.Reading(_givesEndsOnly ? "start" : "end", other ?? "not in the file: from the step between the rows");
    }

    public override List<RowPeriod> Read(List<int> rows, Column prices, ImportLog log)
    {
        var table = prices.Table;
        var found = Stamps(rows, log);
        _givesEndsOnly |= IsStartGuessed && 2 * found.Count(stamps => stamps.End == stamps.First) > found.Count;

        // The step of a period that is stamped with its end lies before the stamp, so the edges are walked backwards.
        var direction = _givesEndsOnly ? -1 : 1;
        var edges = found.Select(stamps => direction * stamps.First.UtcTicks).Distinct().Order().ToList();
        TimeSpan StepFrom(DateTimeOffset edge) =>
            StepAt(edges, edges.BinarySearch(direction * edge.UtcTicks))
            ?? (HasOnlyDates && found.Count > 1 ? TimeSpan.FromDays(1) : throw LoneTime(table));

        return found.ConvertAll(stamps =>
        {
            var (row, first, end) = stamps;
            if (_givesEndsOnly)
            {
                return new RowPeriod(row, first - WithExclusiveEnd(StepFrom(first)), first);
            }

            if (end <= first && _endSource is { Date: null, RangeEnd: null })
            {
                log.Remark(
                    table.Line(row),
                    "with an end that is not after their start, which get the step between the rows"
                );
            }

            return new RowPeriod(
                row,
                first,
                first + WithExclusiveEnd(end > first ? end.Value - first : StepFrom(first))
            );
        });
    }

    private static BadInputException LoneTime(Table table) =>
        new([table.HeaderFault("one time alone does not show how long its price holds. Add a column end.")]);

    /// <summary>Some publishers write the last second or minute within a period as its end.</summary>
    private static TimeSpan WithExclusiveEnd(TimeSpan step)
    {
        if (step.Seconds == 59)
        {
            return step + TimeSpan.FromSeconds(1);
        }

        return step.Minutes % 15 == 14 ? step + TimeSpan.FromMinutes(1) : step;
    }

    /// <summary>
    /// The time to the next row, where a step nearby is as long. A lone longer step is a gap, and its price must not be
    /// stretched over it. A change from hours to quarter hours is no gap.
    /// </summary>
    private static TimeSpan? StepAt(List<long> edges, int index)
    {
        TimeSpan? Step(int from) =>
            from >= 0 && from + 1 < edges.Count ? TimeSpan.FromTicks(edges[from + 1] - edges[from]) : null;
        var before = Step(index - 1);
        var own = Step(index);
        var after = Step(index + 1);
        var hasTwin = own is not null && (own == before || own == after);
        var isRegular = hasTwin && (before == after || own == Step(own == before ? index - 2 : index + 2));

        // Days differ by an hour when the clocks change.
        var isDay = own?.TotalHours is >= 23 and <= 25 && (before ?? after)?.TotalHours is null or (>= 23 and <= 25);
        return isRegular || isDay ? own : new[] { Step(index - 2), before, own, after }.Min();
    }

    private List<(int Row, DateTimeOffset First, DateTimeOffset? End)> Stamps(List<int> rows, ImportLog log)
    {
        var periods = new PeriodColumns(_firsts, _ends) { Rows = rows };
        List<(int Row, DateTimeOffset First, DateTimeOffset? End)> found = [];
        foreach (var row in rows)
        {
            if (periods.Read(row) is var (first, end))
            {
                found.Add((row, Seconds.Nearest(first), end is null ? null : Seconds.Nearest(end.Value)));
                continue;
            }

            var isSkipped = _firsts.Read(row) is { SkippedAt: not null };
            log.LeaveOut(
                _firsts.Column.Table.Line(row),
                isSkipped ? "in the hour that the clocks skip" : "with no readable time"
            );
        }

        return found;
    }
}
