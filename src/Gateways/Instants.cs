namespace Aggregator.Gateways;

internal static class Instants
{
    public static DateTimeOffset Earlier(DateTimeOffset left, DateTimeOffset right) => left < right ? left : right;

    public static DateTimeOffset Later(DateTimeOffset left, DateTimeOffset right) => left > right ? left : right;

    public static DateTimeOffset Floor(this DateTimeOffset time, TimeSpan unit) => new(time.UtcTicks - (time.UtcTicks % unit.Ticks), TimeSpan.Zero);

    /// <summary>The time in whole milliseconds, which every database and charger gives back unchanged.</summary>
    public static DateTimeOffset Now(this TimeProvider time) => time.GetUtcNow().Floor(TimeSpan.FromMilliseconds(1));
}
