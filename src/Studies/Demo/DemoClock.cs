namespace Aggregator.Studies.Demo;

/// <summary>
/// A clock that moves only when it is set, so that a slow machine plays the same day as a fast one. Timers keep real
/// time.
/// </summary>
public sealed class DemoClock(DateTimeOffset start) : TimeProvider
{
    private long _ticks = start.UtcTicks;

    public override DateTimeOffset GetUtcNow() => new(Volatile.Read(ref _ticks), TimeSpan.Zero);

    public void Set(DateTimeOffset time) => Volatile.Write(ref _ticks, time.UtcTicks);
}
