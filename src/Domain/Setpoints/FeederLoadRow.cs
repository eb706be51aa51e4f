using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>
/// A summary for operators, a few seconds behind the setpoints. A feeder that has never had a car below it may have
/// none.
/// </summary>
/// <param name="Booked">
/// The most that the chargers below the feeder may draw, from <paramref name="UpdatedAt"/> on.
/// </param>
/// <param name="Sessions">The active sessions at and below the feeder.</param>
public sealed record FeederLoadRow(
    string FeederId,
    string RootId,
    DateTimeOffset UpdatedAt,
    Schedule Booked,
    int Sessions
)
{
    /// <summary>
    /// Now and later, the least of headroom less booked power. Negative where the feeder may be overloaded; null
    /// without a limit.
    /// </summary>
    public Power? LeastResidual { get; init; }
}
