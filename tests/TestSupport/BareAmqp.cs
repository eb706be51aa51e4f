using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Aggregator.TestSupport;

/// <summary>A client such as a program in another language would be: plain AMQP and plain JSON, with no MassTransit.</summary>
public sealed class BareAmqp(IConnection connection, IChannel channel) : IAsyncDisposable
{
    public IChannel Channel => channel;

    public static async Task<BareAmqp> ConnectAsync(string uri)
    {
        var connection = await new ConnectionFactory
        {
            Uri = new(uri.TrimEnd('/')),
            AutomaticRecoveryEnabled = false,
        }.CreateConnectionAsync();
        return new(
            connection,
            await connection.CreateChannelAsync(
                new(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true)
            )
        );
    }

    /// <summary>Publishes messages of one name as JSON, and completes once the broker has confirmed them all.</summary>
    public async Task PublishAsync(string name, params IEnumerable<object> messages)
    {
        foreach (var chunk in messages.Chunk(1_000))
        {
            await Task.WhenAll(
                chunk.Select(message =>
                    PublishBytesAsync(name, JsonSerializer.SerializeToUtf8Bytes(message, JsonSerializerOptions.Web))
                )
            );
        }
    }

    public async Task PublishBytesAsync(string name, byte[] body, BasicProperties? properties = null) =>
        await channel.BasicPublishAsync(
            $"aggregator.{name}",
            "",
            mandatory: true,
            properties ?? new() { Persistent = true },
            body
        );

    /// <summary>Gathers the outbound messages of one name from now on.</summary>
    public async Task<ConcurrentQueue<(string RoutingKey, JsonNode Message)>> ListenAsync(
        string name,
        string routingKey = "#"
    )
    {
        ConcurrentQueue<(string, JsonNode)> received = [];
        var listening = await connection.CreateChannelAsync();
        var queue = await listening.QueueDeclareAsync();
        await listening.QueueBindAsync(queue.QueueName, $"aggregator.{name}", routingKey);
        var consumer = new AsyncEventingBasicConsumer(listening);
        consumer.ReceivedAsync += (_, delivery) =>
        {
            received.Enqueue((delivery.RoutingKey, JsonNode.Parse(delivery.Body.Span)));
            return Task.CompletedTask;
        };
        await listening.BasicConsumeAsync(queue.QueueName, autoAck: true, consumer);
        return received;
    }

    public ValueTask DisposeAsync() => connection.DisposeAsync();
}
