using System.Globalization;

namespace Aggregator.Formats;

/// <summary>Plans run on whole seconds, and files may not.</summary>
public static class Seconds
{
    public static DateTimeOffset Down(DateTimeOffset time) => Shifted(time, 0);

    public static DateTimeOffset Nearest(DateTimeOffset time) => Shifted(time, TimeSpan.TicksPerSecond / 2);

    public static DateTimeOffset Up(DateTimeOffset time) => Shifted(time, TimeSpan.TicksPerSecond - 1);

    public static string Text(DateTimeOffset time) =>
        $"{time.UtcDateTime.ToString("s", CultureInfo.InvariantCulture)}Z";

    private static DateTimeOffset Shifted(DateTimeOffset time, long ticks) =>
        time.UtcTicks % TimeSpan.TicksPerSecond == 0
            ? time
            : new((time.UtcTicks + ticks) / TimeSpan.TicksPerSecond * TimeSpan.TicksPerSecond, TimeSpan.Zero);
}
