namespace Aggregator.Messaging;

/// <summary>It is not a record, lest a log print the password in the address.</summary>
public sealed class BusSettings
{
    /// <summary>Null for a bus within the process.</summary>
    public required Uri? Broker { get; init; }

    public required BrokerTls Tls { get; init; }

    /// <summary>Whether this process takes inbound messages from the queues.</summary>
    public required bool Consumes { get; init; }
}
