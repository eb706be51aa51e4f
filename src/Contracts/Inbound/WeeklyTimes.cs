namespace Aggregator.Contracts;

/// <summary>A time of day for each day of the week that has one.</summary>
public sealed record WeeklyTimes
{
    /// <summary>The time on Mondays.</summary>
    public TimeOnly? Monday { get; init; }

    /// <summary>The time on Tuesdays.</summary>
    public TimeOnly? Tuesday { get; init; }

    /// <summary>The time on Wednesdays.</summary>
    public TimeOnly? Wednesday { get; init; }

    /// <summary>The time on Thursdays.</summary>
    public TimeOnly? Thursday { get; init; }

    /// <summary>The time on Fridays.</summary>
    public TimeOnly? Friday { get; init; }

    /// <summary>The time on Saturdays.</summary>
    public TimeOnly? Saturday { get; init; }

    /// <summary>The time on Sundays.</summary>
    public TimeOnly? Sunday { get; init; }

    /// <summary>The same time on every day.</summary>
    public static WeeklyTimes Daily(TimeOnly time) =>
        new()
        {
            Monday = time,
            Tuesday = time,
            Wednesday = time,
            Thursday = time,
            Friday = time,
            Saturday = time,
            Sunday = time,
        };

    /// <summary>The time on one day, or null if that day has none.</summary>
    public TimeOnly? On(DayOfWeek day) =>
        day switch
        {
            DayOfWeek.Monday => Monday,
            DayOfWeek.Tuesday => Tuesday,
            DayOfWeek.Wednesday => Wednesday,
            DayOfWeek.Thursday => Thursday,
            DayOfWeek.Friday => Friday,
            DayOfWeek.Saturday => Saturday,
            DayOfWeek.Sunday => Sunday,
            _ => throw new ArgumentOutOfRangeException(nameof(day)),
        };
}
