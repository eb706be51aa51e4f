using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Aggregator.Domain;

namespace Aggregator.Service.Tests;

public sealed class OutageTests
{
    [Fact]
    public async Task A_database_that_is_away_at_the_start_or_later_is_waited_out_and_SIGTERM_loses_nothing()
    {
        var broker = RabbitMqServer.SharedVirtualHostAsync();
        await using var postgres = await PostgresServer.CreateAsync();
        string[] options =
        [
            "--database",
            await postgres.NewDatabaseAsync(),
            "--broker",
            await broker,
            "Logging:LogLevel:MassTransit=Debug",
        ];
        var now = DateTimeOffset.UtcNow;
        SessionEnded[] Cars(int from) =>
            [.. Enumerable.Range(from, 50).Select(car => End($"car-{car}") with { OccurredAt = now })];
        await postgres.Host.StopAsync();

        await using var first = ServiceProcess.Launch(options);
        await first.Process.UntilAsync(() => first.AnswersAsync("/health/live"));
        Assert.False(await first.IsReadyAsync());
        await postgres.Host.StartAsync();
        await first.Process.UntilAsync(first.IsReadyAsync);

        await using var amqp = await BareAmqp.ConnectAsync(await broker);
        await postgres.Host.StopAsync();
        await amqp.PublishAsync("session-ended", Cars(0));
        Assert.False(await first.IsReadyAsync());
        Assert.True(await first.AnswersAsync("/health/live") && await first.AnswersAsync("/metrics"));
        Assert.Equal(
            HttpStatusCode.ServiceUnavailable,
            (await first.Http.PostAsJsonAsync("/v1/messages/session-ended", Cars(900), Cancel)).StatusCode
        );
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await first.Http.GetAsync("/v1/sessions", Cancel)).StatusCode);
        await postgres.Host.StartAsync();
        await first.Process.UntilAsync(async () =>
            await first.IsReadyAsync() && await CountAsync(first, "sessions") == 50
        );

        // Messages that are held for the database when the service is told to stop must go back to their queue.
        await postgres.Host.StopAsync();
        await amqp.PublishAsync("session-ended", Cars(50));
        await Wait.UntilAsync(async () =>
            await amqp.Channel.MessageCountAsync("aggregator.ingest.session-ended", Cancel) == 0
        );
        Assert.Equal(0, await first.Process.StopAsync("TERM"));
        await postgres.Host.StartAsync();
        await using var second = await ServiceProcess.StartAsync(options);
        await second.Process.UntilAsync(async () => await CountAsync(second, "sessions") == 100);

        Assert.Equal(0, await CountAsync(second, "rejections"));
        Assert.Empty(first.Process.Output);
        Assert.All(first.Process.Log.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
            Assert.NotNull(JsonNode.Parse(line)["LogLevel"])
        );
        Assert.DoesNotContain(PostgresServer.Password, first.Process.Log);
        Assert.DoesNotContain(RabbitMqServer.Password, first.Process.Log);
    }

    [Fact]
    public async Task A_broker_that_is_away_at_the_start_or_later_is_waited_out()
    {
        var broker = await RabbitMqServer.SharedVirtualHostAsync();
        using var relay = new Relay(new Uri(broker).Port);
        relay.Cut();
        await using var service = await TestService.LaunchAsync(
            TestService.InboundOnly,
            ("Broker", new UriBuilder(broker) { Port = relay.Port }.ToString())
        );
        Assert.False(await service.IsReadyAsync());
        relay.Mend();
        await Wait.UntilAsync(service.IsReadyAsync);
        await using var amqp = await BareAmqp.ConnectAsync(broker);
        var rejected = await amqp.ListenAsync("message-rejected");

        relay.Cut();
        await Wait.UntilAsync(async () => !await service.IsReadyAsync());
        await amqp.PublishAsync("session-started", Start("by-bus"));
        Assert.Equal(HttpStatusCode.Accepted, await service.PostAsync(Start("by-http")));
        Assert.Equal(HttpStatusCode.BadRequest, await service.PostAsync(Start("")));
        Assert.False(Assert.Single(await service.RowsAsync<RejectionRecord>()).IsPublished);
        relay.Mend();

        await Wait.UntilAsync(async () =>
            !rejected.IsEmpty && (await service.RowsAsync<SessionRecord>()).Count == 2 && await service.IsReadyAsync()
        );
    }

    [Fact]
    public async Task A_wrong_broker_password_is_named_in_the_log_and_keeps_the_service_unready()
    {
        using var folder = new TempFolder();
        var broker = (await RabbitMqServer.Shared).Uri.Replace(RabbitMqServer.Password, "hunter2");

        await using var service = ServiceProcess.Launch("--data", folder.Path, "--broker", broker, "--roles", "ingest");

        await service.Process.UntilAsync(async () =>
            service.Process.Log.Contains("ACCESS_REFUSED") && await service.AnswersAsync("/health/live")
        );
        Assert.False(await service.IsReadyAsync());
        Assert.Equal(0, await service.Process.StopAsync("TERM"));
        Assert.DoesNotContain("hunter2", service.Process.Log);
    }

    private static async Task<int> CountAsync(ServiceProcess service, string list) =>
        (await service.Http.GetFromJsonAsync<JsonNode>($"/v1/{list}?limit=500", Cancel))["items"].AsArray().Count;
}
