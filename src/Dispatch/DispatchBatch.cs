using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Dispatch;

/// <summary>One round's work: rows to store in one transaction, and then setpoints to publish.</summary>
public sealed class DispatchBatch
{
    private readonly Dictionary<LiveSession, long> _outgoingRevisions = [];

    /// <summary>The sessions whose <see cref="LiveSession.Delivery"/> has changed.</summary>
    public HashSet<LiveSession> Changed { get; } = [];

    public List<SetpointRow> Setpoints { get; } = [];

    public List<AlertRecord> Alerts { get; } = [];

    /// <summary>The sessions whose latest setpoint is to be published, most urgent first.</summary>
    public List<LiveSession> Outgoing { get; } = [];

    public bool IsEmpty => Changed.Count == 0 && Outgoing.Count == 0;

    public void AddOutgoing(LiveSession session, long revision)
    {
        Outgoing.Add(session);
        _outgoingRevisions[session] = revision;
    }

    /// <summary>Whether a session's latest setpoint is still the one that went out with this batch.</summary>
    public bool HasLatestOf(LiveSession session) => session.Delivery?.Issued == _outgoingRevisions[session];

    public List<DeliveryRow> Deliveries() => [.. Changed.Select(session => session.Delivery).OfType<DeliveryRow>()];

    public List<SetpointIssued> Messages() =>
        [.. Outgoing.Select(session => session.Delivery?.ToMessage()).OfType<SetpointIssued>()];
}
