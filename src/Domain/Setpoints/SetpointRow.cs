using Aggregator.Contracts;
using Aggregator.Flexibility;

namespace Aggregator.Domain;

public enum SetpointReason
{
    /// <summary>The planned schedule, whole.</summary>
    Planned,

    /// <summary>
    /// The planned schedule, less the raises for which there is no capacity until other chargers have lowered.
    /// </summary>
    HeldBack,

    /// <summary>
    /// Another try at a charger that refused, is silent or draws more than it was told. It raises nothing.
    /// </summary>
    Retry,

    /// <summary>The session has ended.</summary>
    Ended,
}

/// <summary>A setpoint as it was issued, with what led to it. The row never changes.</summary>
public sealed record SetpointRow(
    string SessionId,
    long Revision,
    string ChargerId,
    DateTimeOffset IssuedAt,
    Schedule Schedule
)
{
    public SetpointReason Reason { get; init; }

    public long? PlanId { get; init; }

    /// <summary>
    /// Of the feeders above the car, the one with the least residual capacity where this setpoint first lowers, or else
    /// first raises.
    /// </summary>
    public string? LimitFeederId { get; init; }

    /// <summary>That feeder's tightest limit at that time. Null where it is the feeder's rating.</summary>
    public string? LimitId { get; init; }

    /// <summary>That feeder's headroom at that time.</summary>
    public Power? Headroom { get; init; }

    public SetpointIssued ToMessage() => Message(SessionId, ChargerId, Revision, IssuedAt, Schedule);

    public static SetpointIssued Message(
        string sessionId,
        string chargerId,
        long revision,
        DateTimeOffset issuedAt,
        Schedule schedule
    ) =>
        new()
        {
            SessionId = sessionId,
            ChargerId = chargerId,
            Revision = revision,
            IssuedAt = issuedAt,
            Periods =
            [
                .. schedule.Periods.Select(period => new PowerKwPeriod
                {
                    Start = period.Start,
                    End = period.End,
                    PowerKw = period.Power.Kilowatts,
                }),
            ],
        };
}
