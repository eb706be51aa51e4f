using NodaTime;

namespace Aggregator.Domain;

/// <summary>Habits follow the clock on the wall, also across a change to or from summer time.</summary>
public static class LocalClock
{
    public static LocalDateTime Local(this DateTimeZone zone, DateTimeOffset time) =>
        Instant.FromDateTimeOffset(time).InZone(zone).LocalDateTime;

    public static DateTimeOffset Utc(this DateTimeZone zone, LocalDateTime time) =>
        zone.AtLeniently(time).ToInstant().ToDateTimeOffset();

    public static bool IsWeekend(this LocalDate day) => day.DayOfWeek >= IsoDayOfWeek.Saturday;
}
