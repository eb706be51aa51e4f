using NodaTime;

namespace Aggregator.Formats;

/// <summary>
/// What a written time can mean: one instant, or two where it lies in the hour that the clocks repeat.
/// </summary>
/// <param name="Clock">The time as written.</param>
public readonly record struct Moment(DateTime Clock, DateTimeOffset First, DateTimeOffset Second)
{
    /// <summary>
    /// For a time that the clocks skipped, when they did. It is read as on a clock that was not yet put forward.
    /// </summary>
    public DateTimeOffset? SkippedAt { get; init; }

    public bool IsRepeated => First != Second;

    public static Moment At(DateTime clock, TimeSpan offset)
    {
        var instant = new DateTimeOffset(clock.Ticks - offset.Ticks, TimeSpan.Zero);
        return new(clock, instant, instant);
    }

    public static Moment In(DateTime clock, DateTimeZone zone)
    {
        var mapping = zone.MapLocal(LocalDateTime.FromDateTime(clock));
        var moment = At(clock, mapping.EarlyInterval.WallOffset.ToTimeSpan());
        return mapping.Count switch
        {
            0 => moment with { SkippedAt = mapping.LateInterval.Start.ToDateTimeOffset() },
            1 => moment,
            _ => moment with { Second = At(clock, mapping.LateInterval.WallOffset.ToTimeSpan()).First },
        };
    }

    public DateTimeOffset In(RepeatedHour hour) => hour == RepeatedHour.First ? First : Second;
}
