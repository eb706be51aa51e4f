using System.Net.Mime;
using System.Text.Json;
using Aggregator.Domain;
using MassTransit;

namespace Aggregator.Messaging;

/// <summary>
/// Publishes each message as plain JSON on its topic exchange, and in an envelope for MassTransit's consumers.
/// </summary>
internal sealed partial class BusPublisher(IBus bus, BusSettings settings, ILogger<BusPublisher> logger) : IPublisher
{
    /// <summary>Each publish waits for its own confirmation, so many are started together.</summary>
    private const int InFlight = 500;

    /// <summary>MassTransit would wait for an absent broker for ever.</summary>
    private static readonly TimeSpan ConfirmTimeout = TimeSpan.FromSeconds(15);

    private static readonly PlainJson Serializer = new();

    public async Task<List<TMessage>> OfferAsync<TMessage>(
        IReadOnlyCollection<TMessage> messages,
        Func<TMessage, string> routingKey,
        CancellationToken cancellation
    )
        where TMessage : class
    {
        var name = Exchanges.Outbound[typeof(TMessage)];
        var plain = settings.Broker is null
            ? null
            : await bus.GetSendEndpoint(new($"exchange:{Exchanges.Plain(name)}?type=topic"));
        List<TMessage> refused = [];
        foreach (var chunk in messages.Chunk(InFlight))
        {
            try
            {
                refused.AddRange(await SendAsync(chunk, plain, routingKey, cancellation));
            }
            catch (Exception failure) when (!cancellation.IsCancellationRequested)
            {
                throw new IOException(
                    $"The broker did not confirm {name}: {failure.GetBaseException().Message}",
                    failure
                );
            }
        }

        if (refused.Count > 0)
        {
            LogRefused(logger, refused.Count, name);
        }

        return refused;
    }

    /// <param name="plain">The topic exchange, which a bus within the process lacks.</param>
    /// <returns>The messages that a queue refused.</returns>
    private async Task<IEnumerable<TMessage>> SendAsync<TMessage>(
        TMessage[] messages,
        ISendEndpoint? plain,
        Func<TMessage, string> routingKey,
        CancellationToken cancellation
    )
        where TMessage : class
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(ConfirmTimeout);
        var plainSends = Array.ConvertAll(messages, message =>
            plain?.Send(message, AsPlain(routingKey(message)), timeout.Token) ?? Task.CompletedTask
        );
        var bothSends = messages.Select(
            (message, index) => Task.WhenAll(plainSends[index], bus.Publish(message, timeout.Token))
        );
        var isRefused = await Task.WhenAll(bothSends.Select(IsRefusedAsync)).WaitAsync(timeout.Token);
        return messages.Where((_, index) => isRefused[index]);
    }

    [LoggerMessage(
        LogLevel.Warning,
        "A subscriber's queue is full or down, and refused {Count} of {MessageName}. It may never get them."
    )]
    private static partial void LogRefused(ILogger logger, int count, string messageName);

    private static async Task<bool> IsRefusedAsync(Task sending)
    {
        try
        {
            await sending;
            return false;
        }
        catch (RefusedException)
        {
            return true;
        }
    }

    private static IPipe<SendContext> AsPlain(string routingKey) =>
        Pipe.Execute<SendContext>(context =>
        {
            context.Serializer = Serializer;
            context.SetRoutingKey(routingKey);
        });

    private sealed class PlainJson : IMessageSerializer
    {
        public ContentType ContentType { get; } = new(MediaTypeNames.Application.Json);

        public MessageBody GetMessageBody<T>(SendContext<T> context)
            where T : class =>
            new BytesMessageBody(JsonSerializer.SerializeToUtf8Bytes(context.Message, WireJson.Options));
    }
}
