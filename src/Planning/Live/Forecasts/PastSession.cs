using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>
/// A session that has ended, with the energy that it needed: its minimum if it named one, else what it took.
/// </summary>
public readonly record struct PastSession(
    string ChargerId,
    string FeederId,
    DateTimeOffset Arrival,
    DateTimeOffset Departure,
    Power MaxPower,
    Energy Energy
)
{
    public string? DriverId { get; init; }

    /// <summary>Whether the car was not seen to be full when it left, so that it may have needed more.</summary>
    public bool IsLowerBound { get; init; }

    /// <summary>
    /// Whether it stopped at just the energy that its plan had assumed, so that it tells of the guess and not of the
    /// car.
    /// </summary>
    public bool WasCapped { get; init; }
}
