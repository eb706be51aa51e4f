using System.Diagnostics;
using System.Text.Json.Nodes;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Aggregator.Product.Tests;

/// <summary>On a real broker, with users made by the deployment's own script.</summary>
public sealed class ExampleTests
{
    private const string Password = "test-only";

    private static readonly Lazy<Task<string>> Broker = new(AddUsersAsync);

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task The_example_charger_lowers_its_power_when_the_example_grid_operator_cuts_a_limit()
    {
        await NodePackages.InstallAsync();
        await using var service = await EmptyService.StartAsync(broker: await Broker.Value);
        await service.AddFeederAsync("street", maxKw: 5);
        await using var charger = new ChildProcess(
            new("node", [Checkout.PathOf("examples/charger.js"), "box-7", "street"])
            {
                Environment = { ["AGGREGATOR_BROKER"] = await AddressAsync("charger") },
            }
        );
        await charger.UntilAsync(() =>
            Task.FromResult(charger.Output.Contains("up to 5 kW", StringComparison.Ordinal))
        );

        await Shell.RunAsync(
            new ProcessStartInfo("node", [Checkout.PathOf("examples/grid-operator.js"), "street", "2", "12"])
            {
                Environment = { ["AGGREGATOR_URL"] = service.Api.Url },
            }
        );

        // The feeder's load falls only once the charger has confirmed.
        await charger.UntilAsync(() =>
            Task.FromResult(charger.Output.Contains("up to 2 kW", StringComparison.Ordinal))
        );
        await Wait.UntilAsync(async () =>
            (await service.Api.GetAsync("/v1/feeders/street"))["load"].AsArray().Max(period => (double)period["evKw"])
            == 2
        );
        Assert.Equal(0, await charger.StopAsync("TERM"));
        await Wait.UntilAsync(async () => await service.Api.ListAsync("/v1/sessions?state=ended") is [_]);
    }

    [Fact]
    public async Task The_described_exchanges_exist_and_a_broker_user_reaches_only_those_of_its_role()
    {
        await using var service = await EmptyService.StartAsync(broker: await Broker.Value);
        await using var administrator = await BareAmqp.ConnectAsync(await Broker.Value);
        var exchanges = JsonNode
            .Parse(Checkout.Read("docs/asyncapi.json"))["channels"]
            .AsObject()
            .ToDictionary(channel => channel.Key, channel => channel.Value["bindings"]["amqp"]["exchange"]);
        foreach (var exchange in exchanges.Values)
        {
            // The first fails if there is no such exchange, and the second if it is of another type.
            await administrator.Channel.ExchangeDeclarePassiveAsync((string)exchange["name"], Cancellation);
            await administrator.Channel.ExchangeDeclareAsync(
                (string)exchange["name"],
                (string)exchange["type"],
                durable: true,
                cancellationToken: Cancellation
            );
        }

        string[] all = [.. exchanges.Keys];
        Assert.Equal(
            "send session-started, send session-updated, send session-ended, send setpoint-confirmed, send preferences-updated, read setpoint-issued",
            await ReachAsync("charger", all)
        );
        Assert.Equal(
            "send feeder-registered, send feeder-limit-updated, send base-load-updated, send charger-registered, send feeder-retired, send charger-retired, read alert-raised",
            await ReachAsync("grid-operator", all)
        );
        Assert.Equal(
            "send prices-published, send position-awarded, read bid-published",
            await ReachAsync("market", all)
        );
        Assert.Equal(
            "read setpoint-issued, read bid-published, read alert-raised, read message-rejected",
            await ReachAsync("viewer", all)
        );
    }

    private static async Task<string> ReachAsync(string user, string[] names)
    {
        await using var connection = await new ConnectionFactory
        {
            Uri = new(await AddressAsync(user)),
        }.CreateConnectionAsync(Cancellation);
        List<string> allowed = [];
        await TryAsync("send by queue name", channel =>
            channel.BasicPublishAsync("", "aggregator.ingest.feeder-limit-updated", "{}"u8.ToArray()).AsTask()
        );
        await TryAsync("read the service's queue", channel =>
            channel.BasicGetAsync("aggregator.ingest.session-started", autoAck: false)
        );
        foreach (var name in names)
        {
            await TryAsync($"send {name}", channel =>
                channel.BasicPublishAsync($"aggregator.{name}", "", "{}"u8.ToArray()).AsTask()
            );
            await TryAsync($"read {name}", async channel =>
                await channel.QueueBindAsync(
                    (await channel.QueueDeclareAsync($"{user}.{name}")).QueueName,
                    $"aggregator.{name}",
                    "#"
                )
            );
        }

        return string.Join(", ", allowed);

        async Task TryAsync(string what, Func<IChannel, Task> attempt)
        {
            await using var channel = await connection.CreateChannelAsync(
                new(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true)
            );
            try
            {
                await attempt(channel);
                allowed.Add(what);
            }
            catch (OperationInterruptedException refused)
                when (refused.ShutdownReason?.ReplyCode == Constants.AccessRefused)
            {
                // As it should be, for all but the role's own.
            }
        }
    }

    private static async Task<string> AddressAsync(string user) =>
        new UriBuilder(await Broker.Value) { UserName = user, Password = Password }
            .Uri
            .AbsoluteUri;

    private static async Task<string> AddUsersAsync()
    {
        var server = await RabbitMqServer.Shared;
        await server.Host.RunScriptAsync(
            """for role in charger grid-operator market viewer; do echo "$2" | sh -c "$1" add-user "$role" "$role" || exit; done""",
            Checkout.Read("deploy/rabbitmq/add-user"),
            Password
        );
        return server.Uri.TrimEnd('/');
    }
}
