namespace Aggregator.Domain;

/// <summary>A meter value and the time at which it was taken.</summary>
public readonly record struct Reading<T>(DateTimeOffset At, T Value);

public static class Reading
{
    /// <summary>Joins a stored value with its time. Null if the value was never reported.</summary>
    public static Reading<T>? Of<T>(DateTimeOffset? at, T? value)
        where T : struct => at is null || value is null ? null : new Reading<T>(at.Value, value.Value);
}
