using System.Text.Json;
using System.Threading.Channels;
using Aggregator.Contracts;
using Aggregator.TestSupport;
using MassTransit;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Aggregator.Bench;

/// <summary>
/// The service's peers. Each takes what is sent to <c>aggregator.NAME</c> from a quorum queue, inserts it, and then
/// acknowledges.
/// </summary>
internal static class BareConsumers
{
    private const int BatchSize = 500;
    private const ushort Prefetch = 2_000;

    /// <summary>The usual way in .NET.</summary>
    public static async Task<IAsyncDisposable> StartMassTransitAsync(string broker, string name, BareTable table)
    {
        var bus = Bus.Factory.CreateUsingRabbitMq(rabbit =>
        {
            rabbit.Host(new Uri(broker));
            rabbit.ReceiveEndpoint($"aggregator.{name}", endpoint =>
            {
                endpoint.ConfigureConsumeTopology = false;
                endpoint.PrefetchCount = Prefetch;
                endpoint.SetQuorumQueue();
                endpoint.UseRawJsonDeserializer(isDefault: true);
                endpoint.Batch<SessionStarted>(batch =>
                {
                    (batch.MessageLimit, batch.ConcurrencyLimit, batch.TimeLimit) = (
                        BatchSize,
                        2,
                        TimeSpan.FromMilliseconds(100)
                    );
                    batch.Consumer(() => new BatchConsumer(table));
                });
            });
        });
        await bus.StartAsync();
        return new Stopper(bus);
    }

    /// <summary>The ceiling: no framework, and one acknowledgement for a whole batch.</summary>
    public static async Task<IAsyncDisposable> StartPlainAsync(string broker, string name, BareTable table)
    {
        var client = await BareAmqp.ConnectAsync(broker);
        var channel = client.Channel;
        var queue = $"aggregator.{name}";
        await channel.ExchangeDeclareAsync(queue, ExchangeType.Fanout, durable: true);
        await channel.QueueDeclareAsync(
            queue,
            durable: true,
            exclusive: false,
            autoDelete: false,
            new Dictionary<string, object?> { ["x-queue-type"] = "quorum" }
        );
        await channel.QueueBindAsync(queue, queue, "");
        await channel.BasicQosAsync(0, Prefetch, global: false);

        var received = Channel.CreateUnbounded<(ulong Tag, SessionStarted Start)>();
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, delivery) =>
            received
                .Writer.WriteAsync(
                    (
                        delivery.DeliveryTag,
                        JsonSerializer.Deserialize<SessionStarted>(delivery.Body.Span, JsonSerializerOptions.Web)
                            ?? throw new JsonException()
                    )
                )
                .AsTask();
        await channel.BasicConsumeAsync(queue, autoAck: false, consumer);
        _ = InsertAllAsync(received.Reader, channel, table);
        return client;
    }

    private static async Task InsertAllAsync(
        ChannelReader<(ulong Tag, SessionStarted Start)> received,
        IChannel channel,
        BareTable table
    )
    {
        while (await received.WaitToReadAsync())
        {
            List<(ulong Tag, SessionStarted Start)> batch = [];
            while (batch.Count < BatchSize && received.TryRead(out var next))
            {
                batch.Add(next);
            }

            await table.InsertAsync(batch.ConvertAll(delivery => delivery.Start));
            await channel.BasicAckAsync(batch[^1].Tag, multiple: true);
        }
    }

    private sealed class BatchConsumer(BareTable table) : IConsumer<Batch<SessionStarted>>
    {
        public Task Consume(ConsumeContext<Batch<SessionStarted>> context) =>
            table.InsertAsync([.. context.Message.Select(item => item.Message)]);
    }

    private sealed class Stopper(IBusControl bus) : IAsyncDisposable
    {
        public async ValueTask DisposeAsync() => await bus.StopAsync();
    }
}
