using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Sessions;

/// <summary>Reads when each car came and left, from two times or from one time and a duration.</summary>
internal sealed class StayColumns
{
    private const double LongestStayHours = 24 * 3650;
    private const int LongStayDays = 25;

    private readonly TimeSource _arrivalSource;
    private readonly TimeSource? _departureSource;
    private readonly TimeColumn _arrivals;
    private readonly TimeColumn? _departures;
    private readonly NumberColumn? _durations;

    public StayColumns(ColumnSurvey survey)
    {
        var arrival = TimeSource.Find(survey, "arrival", SessionWords.Arrival);
        var unnamed = arrival is null ? UnnamedTimes(survey) : [];
        arrival ??= unnamed.FirstOrDefault() ?? throw new BadInputException([survey.Missing("the arrival", "arrival")]);
        var departure = DurationFields.Any(field => survey.Chosen(field) is not [])
            ? null
            : TimeSource.Find(survey, "departure", SessionWords.Departure, arrival.Date)
                ?? unnamed.ElementAtOrDefault(1);
        _arrivalSource = arrival.WithZone(survey, SessionWords.Arrival);
        _departureSource = departure?.WithZone(survey, SessionWords.Departure);
        _arrivals = _arrivalSource.Open();
        _departures = _departureSource?.Open();
        _durations = _departures is null ? FindDurations(survey) : null;
        survey.Table.DropTotals(arrival.Time);
    }

    public static string[] DurationFields { get; } =
    ["duration", "duration_hours", "duration_minutes", "duration_seconds"];

    public void Describe(ImportLog log)
    {
        log.Reading("arrival", _arrivalSource.Describe(_arrivals));
        if (_departures is not null && _departureSource is not null)
        {
            log.Reading("departure", _departureSource.Describe(_departures));
        }
        else if (_durations is not null)
        {
            var unit = _durations.Column.Table.Rows.Any(row => DurationText.Hours(_durations.Column[row]) is not null)
                ? "the units that each cell shows"
                : _durations.StatedUnit?.Name;
            log.Reading("departure", $"the arrival plus {ImportLog.Name(_durations.Column)}, in {unit}");
        }
    }

    /// <summary>Null for a row that is left out.</summary>
    public (DateTimeOffset Arrival, DateTimeOffset Departure)? Read(int row, ImportLog log)
    {
        var table = _arrivals.Column.Table;
        var from = _arrivals.Read(row);
        var to = from is null ? null : Departure(row, from.Value);
        if (from is not { } came || to is not { } left)
        {
            log.LeaveOut(table.Line(row), $"with no readable {(from is null ? "arrival" : "departure")}");
            return null;
        }

        // Of the readings of a repeated hour, the shortest stay is the one during which the car was surely there.
        RepeatedHour[] hours = [RepeatedHour.First, RepeatedHour.Second];
        var stays = (
            from first in hours
            from last in hours
            let stay = (Arrival: Seconds.Up(came.In(first)), Departure: Seconds.Down(left.In(last)))
            where stay.Departure > stay.Arrival && (_departures is not null || first == last)
            orderby first == last && first == table.Options.RepeatedHour descending, stay.Departure - stay.Arrival
            select stay
        )
            .Distinct()
            .ToList();
        if (stays.Count == 0)
        {
            log.LeaveOut(table.Line(row), "that end no later than they start");
            return null;
        }

        if (stays.Count > 1 && table.Options.RepeatedHour is null)
        {
            log.Remark(
                table.Line(row),
                "with a time in the hour that the clocks repeat, read as the shorter stay; --repeated-hour chooses"
            );
        }
        else if ((came.SkippedAt ?? left.SkippedAt) is not null)
        {
            log.Remark(table.Line(row), "with a time in the hour that the clocks skip, read as not yet put forward");
        }

        if ((stays[0].Departure - stays[0].Arrival).TotalDays > LongStayDays)
        {
            log.Remark(
                table.Line(row),
                $"with a stay of over {LongStayDays} days: check whether the publisher has swapped day and month"
                    + (table.Options.SwapsDayAndMonth ? "" : ", which --swap-day-month repairs")
            );
        }

        return stays[0];
    }

    /// <summary>
    /// A table with only one or two times has the arrival and the departure in them, in whatever language.
    /// </summary>
    private static List<TimeSource> UnnamedTimes(ColumnSurvey survey)
    {
        var times = survey
            .Free(Content.DateAndTime)
            .Where(column => !survey.Holds(column, Content.Number) && SessionWords.Departure.Score(column.Header) == 0)
            .ToList();
        return times.Count <= 2 ? times.ConvertAll(column => new TimeSource(column)) : [];
    }

    private static NumberColumn FindDurations(ColumnSurvey survey)
    {
        var field = Array.Find(DurationFields, field => survey.Chosen(field) is not []) ?? "duration";
        var column = survey.Find(field, SessionWords.Duration, Content.Number | Content.Duration)
            ?? throw new BadInputException([survey.Missing("the departure or the duration", "departure")]);
        var durations = new NumberColumn(column, Quantity.Duration, Units.Find(field, Quantity.Duration));
        var problem =
            $"the unit of {ImportLog.Name(column)} is not stated. "
            + "Name it with --column duration_hours=HEADER, or as duration_minutes or duration_seconds.";
        return durations.StatedUnit is not null || survey.Holds(column, Content.Duration)
            ? durations
            : throw new BadInputException([survey.Table.HeaderFault(problem)]);
    }

    private Moment? Departure(int row, Moment arrival)
    {
        if (_departures is null)
        {
            return Hours(row) is { } hours and >= 0 and < LongestStayHours
                ? Later(arrival, TimeSpan.FromSeconds(Math.Round(hours * 3600)))
                : null;
        }

        var departure = _departures.Read(row);
        if (_departureSource is { BorrowsDate: true } && departure is { } sameDay && sameDay.Clock < arrival.Clock)
        {
            return _departures.ZoneUsed is { } zone
                ? Moment.In(sameDay.Clock.AddDays(1), zone)
                : Later(sameDay, TimeSpan.FromDays(1));
        }

        return departure;
    }

    private static Moment Later(Moment moment, TimeSpan by) =>
        new(moment.Clock + by, moment.First + by, moment.Second + by);

    private double? Hours(int row) =>
        _durations is null
            ? null
            : DurationText.Hours(_durations.Column[row])
                ?? (_durations.StatedUnit is null ? null : _durations.Optional(row));
}
