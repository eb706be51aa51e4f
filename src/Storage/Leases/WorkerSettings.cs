using Aggregator.Domain;

namespace Aggregator.Storage;

/// <summary>
/// The setting that the aggregation and dispatch workers share, bound to the configuration section <c>Workers</c>.
/// </summary>
public sealed record WorkerSettings : ISettings
{
    /// <summary>How long a dead or paused process keeps its trees.</summary>
    [Between(1, 86_400)]
    public double LeaseSeconds { get; init; } = LeaseHolder.DefaultDuration.TotalSeconds;
}
