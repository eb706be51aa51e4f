using Aggregator.Storage.Messaging;
using MassTransit;

namespace Aggregator.Ingest;

/// <summary>
/// Consumes one sort of message, and acknowledges each once it or its rejection is stored. The inbox does the batching:
/// MassTransit's own batches wait for a timer, and silently drop a message whose id another in the batch shares.
/// </summary>
internal static class InboundEndpoint
{
    /// <summary>How many messages may wait for the inbox at once: enough to gather one batch while another is stored.</summary>
    public const int InFlight = 2_000;

    private const string EnvelopeType = "application/vnd.masstransit+json";

    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(1);

    public static void Configure(IReceiveEndpointConfigurator endpoint, MessageKind kind, Inbox inbox, CancellationToken stopping)
    {
        endpoint.ConfigureConsumeTopology = false;
        endpoint.PublishFaults = false;
        endpoint.PrefetchCount = InFlight;
        endpoint.ConcurrentMessageLimit = InFlight;

        // A bad message becomes a rejection, so one that fails here is good: it goes back to its queue, never to an error queue.
        endpoint.RethrowFaultedMessages();
        endpoint.ThrowOnSkippedMessages();
        UnreadBody.UseOn(endpoint);
        endpoint.Handler<UnreadBody>(context => ConsumeAsync(context.ReceiveContext, kind, inbox, stopping));
    }

    private static async Task ConsumeAsync(ReceiveContext delivery, MessageKind kind, Inbox inbox, CancellationToken stopping)
    {
        var shape = string.Equals(delivery.ContentType?.MediaType, EnvelopeType, StringComparison.OrdinalIgnoreCase)
            ? BodyShape.Envelope
            : BodyShape.OneMessage;
        var body = delivery.Body.GetBytes();
        while (true)
        {
            try
            {
                await inbox.SubmitAsync(kind, body, shape, chargerId: null, delivery.CancellationToken);
                return;
            }
            catch (StorageUnavailableException) when (!stopping.IsCancellationRequested)
            {
                // The message is held, not handed back: RabbitMQ 4 drops one that was handed back 20 times.
                await Task.Delay(RetryPause, delivery.CancellationToken);
            }
        }
    }
}
