namespace Aggregator.Storage.Messaging;

/// <summary>The way out to the bus.</summary>
internal interface IPublisher
{
    /// <summary>
    /// Publishes outbound messages, starting them in order, and completes once the broker has confirmed them all. It throws if the broker
    /// is away, so store a message first and mark it as sent afterwards.
    /// </summary>
    Task PublishAsync<TMessage>(IReadOnlyCollection<TMessage> messages, Func<TMessage, string> routingKey, CancellationToken cancellation)
        where TMessage : class;
}
