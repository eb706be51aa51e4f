using Aggregator.Flexibility;

namespace Aggregator.Planning;

/// <summary>A car's stay as the planner sees it: the energies are those still to be given within the plan.</summary>
internal sealed record Session(string Id, string FeederId, DateTimeOffset Arrival, DateTimeOffset Departure, Power MaxPower, Energy MinEnergy, Energy MaxEnergy)
{
    /// <summary>The car draws nothing, or at least this.</summary>
    public Power MinPower { get; init; }

    /// <summary>A car that has not arrived. It holds room, gets no setpoint and yields to every real car.</summary>
    public bool IsExpected { get; init; }

    /// <summary>The schedule to stay close to.</summary>
    public Schedule? Previous { get; init; }
}
