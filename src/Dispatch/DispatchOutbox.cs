using Aggregator.Domain;

namespace Aggregator.Dispatch;

/// <summary>Collects what the trees want stored and published.</summary>
internal sealed class DispatchOutbox
{
    public DispatchBatch Batch { get; private set; } = new();

    /// <summary>
    /// The sessions whose latest setpoint is to be published, by how often it went unanswered: new ones go before
    /// repeats.
    /// </summary>
    public SessionHeap<int> Unpublished { get; } = new();

    /// <summary>The sessions whose latest setpoint a queue refused, by when to publish it again.</summary>
    public SessionHeap<DateTimeOffset> Deferred { get; } = new();

    public void Store(LiveSession session, DeliveryRow delivery, DateTimeOffset now)
    {
        if (DispatchAlerts.Of(session, session.Delivery, delivery, now) is { } alert)
        {
            Batch.Alerts.Add(alert);
        }

        session.Delivery = delivery;
        Batch.Changed.Add(session);
    }

    public DispatchBatch Take()
    {
        var taken = Batch;
        Batch = new();
        return taken;
    }
}
