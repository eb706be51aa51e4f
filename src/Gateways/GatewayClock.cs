using Aggregator.Domain;

namespace Aggregator.Gateways;

internal static class GatewayClock
{
    /// <summary>The time in whole milliseconds, which every database and charger gives back unchanged.</summary>
    public static DateTimeOffset Now(this TimeProvider time) => time.GetUtcNow().Floor(TimeSpan.FromMilliseconds(1));
}
