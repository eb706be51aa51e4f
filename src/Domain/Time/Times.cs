namespace Aggregator.Domain;

public static class Times
{
    public static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    public static readonly TimeSpan QuarterHour = TimeSpan.FromMinutes(15);

    public static DateTimeOffset Min(DateTimeOffset left, DateTimeOffset right) => left <= right ? left : right;

    public static DateTimeOffset Max(DateTimeOffset left, DateTimeOffset right) => left >= right ? left : right;

    /// <summary>The last whole step of the UTC clock at or before a time.</summary>
    public static DateTimeOffset Floor(this DateTimeOffset time, TimeSpan step) =>
        new(time.UtcTicks - (time.UtcTicks % step.Ticks), TimeSpan.Zero);

    /// <summary>The first whole step of the UTC clock at or after a time.</summary>
    public static DateTimeOffset Ceiling(this DateTimeOffset time, TimeSpan step) =>
        (time + step - TimeSpan.FromTicks(1)).Floor(step);
}
