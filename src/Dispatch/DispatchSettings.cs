using Aggregator.Domain;

namespace Aggregator.Dispatch;

/// <summary>Bound to the configuration section <c>Dispatch</c>.</summary>
public sealed record DispatchSettings : ISettings
{
    /// <summary>
    /// The first wait for a confirmation. Each further one is twice as long, and after two the charger counts as
    /// silent.
    /// </summary>
    [Between(1, 86_400)]
    public double ResendAfterSeconds { get; init; } = 10;

    /// <summary>The waits stop growing here.</summary>
    [Between(1, 86_400)]
    public double LongestResendSeconds { get; init; } = 300;

    public TimeSpan BackOff(int earlierTries) =>
        TimeSpan.FromSeconds(
            Math.Min(ResendAfterSeconds * Math.Pow(2, earlierTries), Math.Max(ResendAfterSeconds, LongestResendSeconds))
        );
}
