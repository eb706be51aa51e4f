namespace Aggregator.Domain;

/// <summary>
/// The way out to the bus. It throws if the broker is away, so store a message first and mark it as sent afterwards.
/// </summary>
public interface IPublisher
{
    /// <summary>
    /// Publishes outbound messages, starting them in order, and completes once the broker has answered for them all.
    /// </summary>
    /// <returns>
    /// Those that a subscriber's queue refused, because it is full or down. The other queues have them.
    /// </returns>
    Task<List<TMessage>> OfferAsync<TMessage>(
        IReadOnlyCollection<TMessage> messages,
        Func<TMessage, string> routingKey,
        CancellationToken cancellation
    )
        where TMessage : class;
}
