using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <param name="Sessions">One for each session of the input, in its order.</param>
/// <param name="Alerts">
/// Every condition that holds now. The same kind, feeder and session is the same alert as in the last plan.
/// </param>
/// <param name="ValidUntil">With no new input, there is no reason to plan again before this time.</param>
public sealed record LivePlan(
    IReadOnlyList<SessionPlan> Sessions,
    IReadOnlyList<PlanAlert> Alerts,
    DateTimeOffset ValidUntil
)
{
    /// <summary>The prices that were planned with, estimates marked.</summary>
    public IReadOnlyList<PricePeriod> Prices { get; init; } = [];
}

/// <param name="Schedule">
/// When nothing changed from now on, the very object given as <see cref="LiveSession.Planned"/>.
/// </param>
/// <param name="IsChanged">
/// Whether the schedule is the first, or differs from the last plan's at some time from now on.
/// </param>
/// <param name="Delivered">
/// The energy received so far, by the meter as far as it is believed and else by the setpoints.
/// </param>
/// <param name="Departure">As given, or as assumed.</param>
/// <param name="MinEnergy">As given, or as assumed.</param>
/// <param name="Meter">
/// To be handed back as <see cref="LiveSession.Meter"/>. The same object while nothing new was learned.
/// </param>
public readonly record struct SessionPlan(
    Schedule Schedule,
    bool IsChanged,
    Shortfall? Shortfall,
    Energy Delivered,
    DateTimeOffset Departure,
    Energy MinEnergy,
    MeterState? Meter
);

public sealed record PlanAlert(string Kind, string Detail, string? FeederId = null, string? SessionId = null)
{
    public const string Shortfall = "shortfall";
    public const string Overdue = "overdue";
    public const string Overdrawing = "overdrawing";
    public const string NotDrawing = "not-drawing";
    public const string Paused = "paused";
    public const string ImplausibleReading = "implausible-reading";
    public const string UnknownFeeder = "unknown-feeder";
    public const string BaseLoadOverLimit = "base-load-over-limit";
    public const string LowerLimitMissed = "lower-limit-missed";
    public const string PricesEstimated = "prices-estimated";
    public const string PositionMissed = "position-missed";
}
