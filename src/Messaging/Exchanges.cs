using Aggregator.Contracts;
using Aggregator.Ingest;

namespace Aggregator.Messaging;

/// <summary>The names that the service uses on the bus.</summary>
public static class Exchanges
{
    public static IReadOnlyDictionary<Type, string> Outbound { get; } =
        new Dictionary<Type, string>
        {
            [typeof(SetpointIssued)] = "setpoint-issued",
            [typeof(BidPublished)] = "bid-published",
            [typeof(AlertRaised)] = "alert-raised",
            [typeof(MessageRejected)] = "message-rejected",
        };

    public static string Plain(string name) => $"aggregator.{name}";

    /// <summary>
    /// Where an outbound message goes a second time. A MassTransit consumer with ordinary settings can neither bind to
    /// a topic exchange nor read a message that has no envelope.
    /// </summary>
    public static string Enveloped(string name) => $"aggregator.masstransit.{name}";

    public static string Queue(MessageKind kind) => $"aggregator.ingest.{kind.Name}";
}
