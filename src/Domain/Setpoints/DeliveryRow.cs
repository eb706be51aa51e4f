using Aggregator.Contracts;

namespace Aggregator.Domain;

public enum ChargerStatus
{
    Following,
    Silent,
    Refusing,
}

/// <summary>A setpoint that is newer than the one last accepted.</summary>
public sealed record OpenSetpoint(long Revision, Schedule Schedule, bool IsRefused = false);

/// <summary>
/// All that the safety rule needs to know of one session: what its charger was told, and what it may be doing.
/// </summary>
public sealed record DeliveryRow(string SessionId, string ChargerId)
{
    /// <summary>The revision of the deliveries feed that stored this row.</summary>
    public long FeedRevision { get; set; }

    /// <summary>The latest setpoint's revision.</summary>
    public long Issued { get; init; }

    public DateTimeOffset IssuedAt { get; init; }

    public Schedule Latest { get; init; } = Schedule.Empty;

    /// <summary>False while the latest setpoint is still to be published, for the first time or again.</summary>
    public bool IsPublished { get; init; }

    /// <summary>What the charger last accepted. Before the first setpoint that is its fallback power.</summary>
    public Schedule Accepted { get; init; } = Schedule.Empty;

    /// <summary>In order of revision.</summary>
    public IReadOnlyList<OpenSetpoint> Open { get; init; } = [];

    /// <summary>
    /// The whole stay, past and future, as the car is taken to draw it where no meter says otherwise.
    /// </summary>
    public Schedule Followed { get; init; } = Schedule.Empty;

    public ChargerStatus Status { get; init; }

    /// <summary>When to try again, unless an answer comes first.</summary>
    public DateTimeOffset? RetryAt { get; init; }

    /// <summary>How often the wait for an answer has run out since the last answer.</summary>
    public int Timeouts { get; init; }

    /// <summary>Refusals since a planned setpoint was last accepted.</summary>
    public int Refusals { get; init; }

    /// <summary>The car draws more than it was told, and has had a setpoint since that began.</summary>
    public bool IsSentSinceOverdraw { get; init; }

    /// <summary>The session has ended and its last setpoint is out, so nothing here will change again.</summary>
    public bool IsClosed { get; init; }

    public bool IsUnresponsive => Status != ChargerStatus.Following;

    public bool AwaitsAnswer => Open.Any(open => !open.IsRefused);

    /// <summary>At each instant, the highest of the schedules that the charger may be following.</summary>
    public Schedule UpperBound()
    {
        var upperBound = Accepted;
        foreach (var open in Open)
        {
            upperBound = open.IsRefused ? upperBound : upperBound.Higher(open.Schedule);
        }

        return upperBound;
    }

    public SetpointIssued ToMessage() => SetpointRow.Message(SessionId, ChargerId, Issued, IssuedAt, Latest);
}
