using System.Text;
using Aggregator.Domain;
using Aggregator.Ingest;
using Aggregator.Messaging;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Aggregator.Service.Tests;

public sealed class RabbitMqTests
{
    [Fact]
    public async Task Once_ready_the_exchanges_and_quorum_queues_are_there()
    {
        await using var service = await TestService.StartOnServersAsync(TestService.InboundOnly);
        await using var amqp = await BareAmqp.ConnectAsync(service.Broker);
        var exchanges = MessageKind
            .All.Select(kind => (kind.Name, Type: ExchangeType.Fanout))
            .Concat(Exchanges.Outbound.Values.Select(name => (Name: name, Type: ExchangeType.Topic)));

        // Declaring what exists succeeds only with the same type.
        foreach (var (name, type) in exchanges)
        {
            await amqp.Channel.ExchangeDeclarePassiveAsync($"aggregator.{name}", Cancel);
            await amqp.Channel.ExchangeDeclareAsync(
                $"aggregator.{name}",
                type,
                durable: true,
                cancellationToken: Cancel
            );
        }

        var queue = await amqp.Channel.QueueDeclareAsync(
            "aggregator.ingest.session-started",
            durable: true,
            exclusive: false,
            autoDelete: false,
            new Dictionary<string, object> { ["x-queue-type"] = "quorum", ["x-delivery-limit"] = int.MaxValue },
            cancellationToken: Cancel
        );
        Assert.Equal(1u, queue.ConsumerCount);
    }

    [Fact]
    public async Task A_message_outlasts_many_consumers_that_die_holding_it()
    {
        const string Queue = "aggregator.ingest.session-ended";
        var broker = await RabbitMqServer.SharedVirtualHostAsync();
        await (await TestService.StartAsync(TestService.InboundOnly, ("Broker", broker))).DisposeAsync();
        await using var amqp = await BareAmqp.ConnectAsync(broker);
        await amqp.PublishAsync("session-ended", End("car"));

        for (var death = 0; death < 25; death++)
        {
            await using var doomed = await BareAmqp.ConnectAsync(broker);
            await Wait.UntilAsync(async () =>
                await doomed.Channel.BasicGetAsync(Queue, autoAck: false, Cancel) is not null
            );
        }

        await using var service = await TestService.StartAsync(TestService.InboundOnly, ("Broker", broker));
        await Wait.UntilAsync(async () => await service.RowsAsync<SessionRecord>() is [{ SessionId: "car" }]);
    }

    [Fact]
    public async Task Good_messages_are_stored_whatever_their_properties_and_bad_ones_are_announced()
    {
        await using var service = await TestService.StartOnServersAsync(TestService.InboundOnly);
        await using var amqp = await BareAmqp.ConnectAsync(service.Broker);
        var rejected = await amqp.ListenAsync("message-rejected");
        var constantId = Guid.NewGuid().ToString();
        BasicProperties[] properties =
        [
            new(),
            new() { ContentType = "text/plain" },
            new() { ContentType = "application/json; charset=utf-8" },
            new() { ContentType = "not a type;;", ContentEncoding = "utf-8" },
            new() { ContentType = "application/vnd.masstransit+json" },
            new()
            {
                MessageId = "not-a-guid",
                CorrelationId = "7",
                ReplyTo = "a b:c",
            },
            new()
            {
                Headers = new Dictionary<string, object>
                {
                    ["MT-MessageType"] = "urn:message:Other",
                    ["MT-Source-Address"] = 7,
                    ["x"] = null,
                },
            },
            .. Enumerable.Range(0, 20).Select(_ => new BasicProperties { MessageId = constantId }),
        ];
        byte[][] bad =
        [
            [],
            [0, 0xFF],
            "{"u8.ToArray(),
            "[]"u8.ToArray(),
            """{"session_id": "x"}"""u8.ToArray(),
            Encoding.UTF8.GetBytes(Json(Start("negative") with { MaxPowerKw = -1 })),
            new byte[StatedLimits.MessageBytes + 1],
        ];

        await Task.WhenAll([
            .. bad.Select(body => amqp.PublishBytesAsync("session-started", body)),
            .. properties.Select(
                (given, car) =>
                    amqp.PublishBytesAsync(
                        "session-started",
                        Encoding.UTF8.GetBytes($"\uFEFF{Json(Start($"car-{car}"))}"),
                        given
                    )
            ),
        ]);

        await Wait.UntilAsync(async () =>
            rejected.Count >= bad.Length && (await service.RowsAsync<SessionRecord>()).Count >= properties.Length
        );
        Assert.Equal(properties.Length, (await service.RowsAsync<SessionRecord>()).Count);
        Assert.All(rejected, rejection =>
            Assert.Equal(
                ("session-started", "session-started"),
                (rejection.RoutingKey, (string)rejection.Message["name"])
            )
        );
        var negative = rejected.First(rejection => ((string)rejection.Message["body"]).Contains("negative")).Message;
        Assert.Equal("maxPowerKw", (string)negative["errors"][0]["field"]);
        await Assert.ThrowsAsync<OperationInterruptedException>(() =>
            amqp.Channel.QueueDeclarePassiveAsync("aggregator.ingest.session-started_error", Cancel)
        );
    }

    [Fact]
    public async Task Repeated_and_reordered_messages_give_the_state_of_the_clean_sequence()
    {
        await using var service = await TestService.StartOnServersAsync(TestService.InboundOnly);
        await using var amqp = await BareAmqp.ConnectAsync(service.Broker);
        var messages = Enumerable
            .Range(0, 20)
            .SelectMany(seed => new RandomMessages(new(seed), $"{seed}-").Take(40))
            .ToArray();
        var clean = StateText.Of(StateText.Merged(messages.OrderBy(message => message.OccurredAt)));

        await Task.WhenAll(
            new RandomMessages(new(1))
                .Disorder(messages)
                .Select(message => amqp.PublishAsync(MessageKind.Of(message).Name, message))
        );

        await Wait.UntilAsync(async () => (await StateText.OfAsync(service.Database)).SequenceEqual(clean));
        Assert.Empty((await service.GetAsync("/v1/rejections"))["items"].AsArray());
    }
}
