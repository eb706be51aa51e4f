using Aggregator.Formats.Importing;
using NodaTime;

namespace Aggregator.Formats.Prices;

internal readonly record struct RowPeriod(int Row, DateTimeOffset Start, DateTimeOffset End);

/// <summary>Finds the columns that tell when each price holds.</summary>
internal abstract class PriceTimes
{
    public abstract IEnumerable<Column> Columns { get; }

    /// <summary>The zone in which the times were read, unless they have their own offsets.</summary>
    public abstract DateTimeZone? Zone { get; }

    /// <summary>Whether nothing was found that tells the time of day.</summary>
    public virtual bool HasOnlyDates => false;

    public static PriceTimes Find(ColumnSurvey survey)
    {
        var publisher = Publisher.Of(survey.Table);
        var times = Find(survey, publisher);
        foreach (var column in survey.Table.TimeColumns)
        {
            publisher?.Settle(column);
        }

        return times;
    }

    /// <summary>The periods of those rows that have one.</summary>
    public abstract List<RowPeriod> Read(List<int> rows, Column prices, ImportLog log);

    public abstract void Describe(ImportLog log);

    private static PriceTimes Find(ColumnSurvey survey, Publisher? publisher)
    {
        var chosen = survey.Chosen("start");
        if (chosen is [] && publisher?.EndHeader is { } header)
        {
            var ends = survey.Chosen("end") is [] ? null : TimeSource.Find(survey, "end", PriceWords.End);
            return new StampedTimes(survey, null, ends ?? new(survey.Table.Get(header)));
        }

        if (chosen is [] && survey.Chosen("end") is [] && publisher?.StartHeader is { } startHeader)
        {
            return new StampedTimes(survey, new(survey.Table.Get(startHeader)), null);
        }

        var range =
            chosen.Length > 0
                ? chosen.FirstOrDefault(c => survey.Holds(c, Content.Range))
                : survey.Free(Content.Range).FirstOrDefault();
        var date = chosen
            .Concat(survey.Free(Content.Date))
            .Where(c => survey.Holds(c, Content.Date))
            .MinBy(c => survey.Holds(c, Content.Number));
        var named = range is null
            ? TimeSource.Find(survey, "start", PriceWords.Start)
            : new(range, date) { RangeEnd = 0 };
        var end = range is null
            ? TimeSource.Find(survey, "end", PriceWords.End, named?.Date ?? date)
            : new(range, date) { RangeEnd = 1 };
        var start = (named ?? Unnamed(survey, date, end))?.WithZone(survey, PriceWords.Start);
        end = end?.WithZone(survey, PriceWords.End);
        if (DayTimes.Find(survey, start, end) is { } withinDays)
        {
            return withinDays;
        }

        return publisher is { StampsEnds: true } && end is null && chosen is []
            ? new StampedTimes(survey, null, start)
            : new StampedTimes(survey, start, end) { IsStartGuessed = named is null };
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
                    && (end is null || PriceWords.End.Score(column.Header) == 0)
                    && !Vocabulary.Mentions(column.Header, "updated created published publication")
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
}
