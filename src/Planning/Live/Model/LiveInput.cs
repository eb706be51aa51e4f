using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>All that is known at one moment about one feeder tree, or about several that share prices.</summary>
/// <param name="Now">The plan starts at this time's whole second.</param>
/// <param name="Feeders">A forest: every parent is present, and there is no cycle.</param>
/// <param name="Sessions">
/// The active ones, in an order that stays the same between plans. One on another feeder waits at 0 kW.
/// </param>
/// <param name="Prices">The published ones, in order, with any gaps. Those of the past week feed the estimates.</param>
public sealed record LiveInput(
    DateTimeOffset Now,
    IReadOnlyList<Feeder> Feeders,
    IReadOnlyList<LiveSession> Sessions,
    IReadOnlyList<PricePeriod> Prices
)
{
    /// <summary>What these trees should draw, as means over each period, in order.</summary>
    public IReadOnlyList<PowerPeriod> Position { get; init; } = [];

    /// <summary>
    /// By feeder: power that no plan may use there or above, such as the fallback of its idle chargers.
    /// </summary>
    public IReadOnlyDictionary<string, Power> KeptFree { get; init; } = new Dictionary<string, Power>();

    public SessionHistory History { get; init; } = SessionHistory.Empty;

    public LiveSettings Settings { get; init; } = new();

    /// <summary>The same input for another thread, which later changes to the sessions do not reach.</summary>
    public LiveInput Snapshot() => this with { Sessions = [.. Sessions.Select(session => session.Snapshot())] };
}
