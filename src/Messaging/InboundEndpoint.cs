using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Ingest;
using MassTransit;

namespace Aggregator.Messaging;

/// <summary>
/// Consumes one sort of message, and acknowledges each once it or its rejection is stored. The inbox does the batching:
/// MassTransit's own batches wait for a timer, and silently drop a message whose id another in the batch shares.
/// </summary>
internal static class InboundEndpoint
{
    /// <summary>How many messages with periods are taken at once. Each weighs as much as a hundred others.</summary>
    private const int WithPeriodsInFlight = 100;

    private const string EnvelopeType = "application/vnd.masstransit+json";

    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(1);

    public static void Configure(
        IReceiveEndpointConfigurator endpoint,
        MessageKind kind,
        Inbox inbox,
        CancellationToken stopping
    )
    {
        endpoint.ConfigureConsumeTopology = false;
        endpoint.PublishFaults = false;
        endpoint.PrefetchCount = kind.Type.GetProperty(nameof(PricesPublished.Periods)) is null
            ? Inbox.InFlight
            : WithPeriodsInFlight;
        endpoint.ConcurrentMessageLimit = endpoint.PrefetchCount;

        // A bad message becomes a rejection, so one that fails here is good: it goes back to its queue, never to an
        // error queue.
        endpoint.RethrowFaultedMessages();
        endpoint.ThrowOnSkippedMessages();
        UnreadBody.UseOn(endpoint);
        endpoint.Handler<UnreadBody>(context => ConsumeAsync(context.ReceiveContext, kind, inbox, stopping));
    }

    private static async Task ConsumeAsync(
        ReceiveContext delivery,
        MessageKind kind,
        Inbox inbox,
        CancellationToken stopping
    )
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
                // The message is held, not handed back: it would come again at once, and the broker logs each return to
                // disk.
                await Task.Delay(RetryPause, delivery.CancellationToken);
            }
        }
    }
}
