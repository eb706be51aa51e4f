using Aggregator.Domain;

namespace Aggregator.Storage;

/// <summary>Sends stored bids and notices on to the bus.</summary>
public static class Publishers
{
    private const int Tries = 3;

    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(1);

    /// <summary>
    /// For messages that can also be read over HTTP. A queue that keeps refusing goes without, or it would keep all
    /// later ones from everyone. One that refuses because the broker is stopping does not: the next try throws.
    /// </summary>
    public static async Task PublishAsync<TMessage>(
        this IPublisher publisher,
        IReadOnlyCollection<TMessage> messages,
        Func<TMessage, string> routingKey,
        CancellationToken cancellation
    )
        where TMessage : class
    {
        for (var tries = 0; tries < Tries && messages.Count > 0; tries++)
        {
            await Task.Delay(tries == 0 ? TimeSpan.Zero : RetryPause, cancellation);
            messages = await publisher.OfferAsync(messages, routingKey, cancellation);
        }
    }
}
