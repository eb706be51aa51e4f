using System.Text;
using Aggregator.Domain;
using RabbitMQ.Client;

namespace Aggregator.Service.Tests;

/// <summary>One subscriber has a queue that is full and refuses whatever is routed to it.</summary>
public sealed class FullQueueTests
{
    private const string Full = "full";

    [Fact]
    public async Task A_charger_behind_it_counts_as_silent_until_it_has_room_and_holds_up_no_other()
    {
        await using var service = await TestService.StartOnServersAsync();
        await using var amqp = await BareAmqp.ConnectAsync(service.Broker);
        await BindFullQueueAsync(amqp, "aggregator.setpoint-issued", "blocked");
        string[] others = [.. Enumerable.Range(0, 200).Select(car => $"car-{car}")];

        // A start that overtook its feeder would get two setpoints, and so two refusals, before the clock moves.
        await service.PostAsync(Feeder(maxKw: null));
        await amqp.PublishAsync("session-started", others.Prepend("blocked").Select(id => Start(id, chargerId: id)));

        await Wait.UntilAsync(async () =>
            await service.RowsAsync<DeliveryRow>() is var rows
            && rows.Count(IsFollowed) == others.Length
            && rows.Exists(row => row.Timeouts == 1)
        );
        service.Clock.Advance(TimeSpan.FromSeconds(10));
        await Wait.UntilAsync(async () =>
            (await service.RowsAsync<AlertRecord>()).Exists(alert =>
                alert is { Kind: "charger-silent", SessionId: "blocked" }
            )
        );
        Assert.Equal(
            "blocked",
            Assert.Single(await service.RowsAsync<DeliveryRow>(), row => row.Accepted.Periods.IsEmpty).SessionId
        );

        await amqp.Channel.QueueDeleteAsync(Full, cancellationToken: Cancel);
        service.Clock.Advance(TimeSpan.FromMinutes(5));
        await Wait.UntilAsync(async () => (await service.RowsAsync<DeliveryRow>()).TrueForAll(IsFollowed));

        static bool IsFollowed(DeliveryRow row) =>
            row is { IsPublished: true, IsUnresponsive: false, Accepted.Periods.IsEmpty: false };
    }

    [Fact]
    public async Task The_last_setpoint_of_an_ended_session_is_tried_again_but_not_for_ever()
    {
        await using var service = await TestService.StartOnServersAsync();
        await using var amqp = await BareAmqp.ConnectAsync(service.Broker);
        await service.PostAsync(Feeder(maxKw: null));
        await service.PostAsync(Start("car"));
        await Wait.UntilAsync(async () => await service.RowsAsync<DeliveryRow>() is [{ IsPublished: true }]);
        await BindFullQueueAsync(amqp, "aggregator.setpoint-issued", "#");

        await service.PostAsync(End("car"));

        for (var tries = 1; tries <= 10; tries++)
        {
            await Wait.UntilAsync(async () =>
                await service.RowsAsync<DeliveryRow>() is [{ IsClosed: false } row] && row.Timeouts == tries
            );
            service.Clock.Advance(TimeSpan.FromMinutes(5));
        }

        await Wait.UntilAsync(async () => await service.RowsAsync<DeliveryRow>() is [{ IsClosed: true }]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task It_keeps_no_notice_from_other_subscribers_and_is_logged(bool isMassTransits)
    {
        await using var service = await TestService.StartOnServersAsync(
            TestService.InboundOnly,
            ("Logging:LogLevel:Default", "Warning")
        );
        var log = service.RecordLog();
        await using var amqp = await BareAmqp.ConnectAsync(service.Broker);
        await BindFullQueueAsync(
            amqp,
            isMassTransits ? "aggregator.masstransit.message-rejected" : "aggregator.message-rejected",
            "#"
        );
        var heard = await amqp.ListenAsync("message-rejected");
        const int MoreThanABatch = 250;

        await Task.WhenAll(
            Enumerable
                .Range(0, MoreThanABatch)
                .Select(number => amqp.PublishBytesAsync("session-started", Encoding.UTF8.GetBytes($"{number}")))
        );

        await Wait.UntilAsync(async () =>
            heard.DistinctBy(notice => (string)notice.Message["body"]).Count() == MoreThanABatch
            && (await service.RowsAsync<RejectionRecord>()).TrueForAll(rejection => rejection.IsPublished)
        );
        Assert.Contains(log, line =>
            line.Contains("queue is full or down", StringComparison.Ordinal)
            && line.Contains("message-rejected", StringComparison.Ordinal)
        );
    }

    private static async Task BindFullQueueAsync(BareAmqp amqp, string exchange, string routingKey)
    {
        Dictionary<string, object> refusing = new() { ["x-max-length"] = 0, ["x-overflow"] = "reject-publish" };
        await amqp.Channel.QueueDeclareAsync(
            Full,
            durable: true,
            exclusive: false,
            autoDelete: false,
            refusing,
            cancellationToken: Cancel
        );
        await amqp.Channel.QueueBindAsync(Full, exchange, routingKey, cancellationToken: Cancel);
    }
}
