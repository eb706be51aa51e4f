using Aggregator.Formats.Importing;
using NodaTime;

namespace Aggregator.Formats.Prices;

/// <summary>Finds why two rows have prices for the same time, and what settles it.</summary>
internal sealed class PriceConflicts(ColumnSurvey survey, PriceTimes times, PriceColumns columns)
{
    private const int NamesShown = 12;
    private const int LatestRepeatedHour = 3;

    private bool _hasReported;

    /// <summary>Only the first is reported, since the others have its cause as a rule.</summary>
    /// <param name="all">The periods of the series.</param>
    public void Report(RowPeriod kept, RowPeriod other, List<RowPeriod> all)
    {
        if (_hasReported)
        {
            return;
        }

        _hasReported = true;
        columns.Prices.Column.Ambiguity(
            other.Row,
            $"line {survey.Table.Line(kept.Row)} has another price for {Seconds.Text(other.Start)}. "
                + Cause(kept, other, all)
        );
    }

    /// <summary>Whether only one hour in the small hours of a Sunday in spring or autumn has two prices.</summary>
    private static bool LooksLikeRepeatedHour(RowPeriod period, List<RowPeriod> all, DateTimeZone zone)
    {
        var clock = Instant.FromDateTimeOffset(period.Start).InZone(zone);
        var doubled = all.Where(other => (other.Start - period.Start).Duration() < TimeSpan.FromDays(1))
            .CountBy(other => other.Start)
            .Where(start => start.Value > 1);
        return clock is { DayOfWeek: IsoDayOfWeek.Sunday, Month: 3 or 4 or 9 or 10 or 11, Hour: <= LatestRepeatedHour }
            && doubled.All(start => (start.Key - period.Start).Duration() < TimeSpan.FromHours(1));
    }

    private string Cause(RowPeriod kept, RowPeriod other, List<RowPeriod> all)
    {
        var isSamePeriod = kept.Start == other.Start && kept.End == other.End;
        if (isSamePeriod && times.Zone is { } zone && LooksLikeRepeatedHour(other, all, zone))
        {
            return $"The file seems to repeat an hour as the clocks go back, which they do not then in {zone.Id}. "
                + "Give the --time-zone that the publisher uses.";
        }

        var series = SeriesColumn(kept, other, all);
        if (series is not null && !survey.Holds(series, Content.Number))
        {
            return SeveralSeries(series, all);
        }

        if (times.HasOnlyDates)
        {
            return "The rows have a date, but no time of day was recognised. Name the number of the hour with "
                + "--column period=HEADER, or the time with --column start=DATE+TIME.";
        }

        if (series is not null)
        {
            return $"{SeveralSeries(series, all)} If it numbers the parts of an hour, "
                + $"give --column interval={FileFault.Quote(series.Header)} instead.";
        }

        return isSamePeriod
            ? "Nothing tells the two rows apart, as when a corrected price was added to the file. Remove one of them."
            : $"Its period, {Span(kept)}, overlaps this one, {Span(other)}, as when a file has both hours and "
                + "quarter hours, or a day's average. Keep the rows of one kind.";
    }

    private static string Span(RowPeriod period) => $"from {Seconds.Text(period.Start)} to {Seconds.Text(period.End)}";

    /// <summary>A column in which the two rows differ, and whose few values each have their own times.</summary>
    private Column? SeriesColumn(RowPeriod kept, RowPeriod other, List<RowPeriod> all)
    {
        bool TellsApart(Column column)
        {
            var groups = all.GroupBy(period => column[period.Row].ToString()).ToList();
            var isFew = 2 * groups.Count <= all.Count || !survey.Holds(column, Content.Number);
            return isFew
                && groups.TrueForAll(group => group.DistinctBy(period => period.Start).Count() == group.Count());
        }

        var differing = survey
            .Free(Content.Text)
            .Except([columns.Prices.Column, .. times.Columns])
            .Where(column => column.Header != "" && !column[kept.Row].SequenceEqual(column[other.Row]));
        return differing
            .Where(column => TableFile.NamesParts(column) || TellsApart(column))
            .MinBy(column => (survey.Holds(column, Content.Number), !TableFile.NamesParts(column)));
    }

    private string SeveralSeries(Column series, List<RowPeriod> all)
    {
        var names = all.Select(period => series[period.Row].ToString()).Distinct().ToList();
        var shown = string.Join(", ", names.Take(NamesShown).Select(name => FileFault.Quote(name)));
        if (TableFile.NamesParts(series) && columns.Areas.Count == 0)
        {
            return $"The {series.Header}s {shown} have prices for the same times. "
                + $"Choose one with --zone, such as --zone {FileFault.Quote(names[0])}.";
        }

        Column[] keys = [.. columns.Areas.Take(1), series];
        var header = string.Join('+', keys.Select(column => column.Header));
        var example = string.Join(' ', keys.Select(column => column[all[0].Row].ToString()));
        return $"{ImportLog.Name(series)} tells several series apart: {shown}. "
            + $"Choose one as in --column zone={FileFault.Quote(header)} --zone {FileFault.Quote(example)}.";
    }
}
