using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>One run of the planner over one tree. A run that changes nothing leaves no row.</summary>
/// <param name="InputRevision">The plan knew all input up to this revision.</param>
/// <param name="Changed">How many of the sessions got a new schedule.</param>
public sealed record PlanRow(
    string RootId,
    DateTimeOffset PlannedAt,
    long InputRevision,
    int Sessions,
    int Changed,
    TimeSpan Duration
)
{
    public long Id { get; init; }

    /// <summary>The fencing token of the process that made the plan.</summary>
    public long LeaseToken { get; init; }

    /// <summary>The W3C trace context in which it was made, where tracing is on.</summary>
    public string? TraceParent { get; init; }
}

/// <summary>What the planner wants of a session. The charger may not have been told all of it yet.</summary>
/// <param name="RootId">Empty while the session's feeder belongs to no tree.</param>
/// <param name="Schedule">Only its future counts.</param>
public sealed record SessionPlanRow(string SessionId, string RootId, Schedule Schedule, DateTimeOffset PlannedAt)
{
    /// <summary>The revision of the plans feed that stored this row.</summary>
    public long FeedRevision { get; set; }

    /// <summary>The plan that last changed the schedule, or 0 until that is stored.</summary>
    public long PlanId { get; set; }

    /// <summary>
    /// When the oldest event was stored that this plan was the first to see. Null for a plan made on the timer.
    /// </summary>
    public DateTimeOffset? EventAt { get; init; }

    public Energy Shortfall { get; init; }

    /// <summary>With a shortfall and no bottleneck, the stay is too short.</summary>
    public string? BottleneckFeederId { get; init; }

    /// <summary>As the driver gave it, or as assumed.</summary>
    public DateTimeOffset Departure { get; init; }

    /// <summary>As the driver gave it, or as assumed.</summary>
    public Energy MinEnergy { get; init; }

    public MeterState? Meter { get; init; }

    /// <summary>
    /// Whether the session waits at 0 kW, because its feeder is unknown, has an unknown ancestor or hangs on a cycle.
    /// </summary>
    public bool IsWaiting => RootId.Length == 0;
}
