using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Storage;
using Aggregator.TestSupport;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using static Aggregator.Dispatch.Tests.Samples;

namespace Aggregator.Dispatch.Tests.Processes;

/// <summary>Two service processes run at any time: one with every role, and one with the role whose turn it is to be killed.</summary>
public sealed class CrashTests
{
    private const string Observer = "observer";
    private const int LastWave = Traffic.Sessions / Traffic.SessionsPerWave;
    private const int WavesPerFault = 14;
    private const double LastLimitKw = 120;

    private int wave;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task No_event_is_lost_and_no_revision_goes_back_when_each_role_the_broker_and_the_database_fail_in_turn()
    {
        var starting = RabbitMqServer.CreateAsync();
        await using var postgres = await PostgresServer.CreateAsync();
        await using var rabbit = await starting;
        var connection = await postgres.NewDatabaseAsync();

        // A pool would hand the test connections from before the restart.
        using var database = Database.Postgres($"{connection};Pooling=false");
        Task<ServiceProcess> StartAsync(string roles) =>
            ServiceProcess.StartAsync(
                "--database",
                connection,
                "--broker",
                rabbit.Uri,
                "--roles",
                roles,
                "Workers:LeaseSeconds=4"
            );

        await using var survivor = await StartAsync("ingest,aggregation,dispatch,api");
        var api = survivor;
        await using Traffic traffic = new(rabbit.Uri, () => api.Process.HasExited ? survivor.Http : api.Http);
        await ObserveAsync(rabbit.Uri);
        await survivor.Http.SendAsync([
            .. Enumerable.Range(0, Traffic.Trees).Select(tree => Feeder(Traffic.RootOf(tree), 300)),
        ]);

        foreach (var role in new[] { "ingest", "api", "aggregation", "dispatch" })
        {
            await using var victim = await StartAsync(role);
            api = role == "api" ? victim : survivor;
            await Wait.UntilAsync(async () =>
                role is "ingest" or "api" || await HoldsATreeAsync(database, role, victim)
            );
            await AmidTrafficAsync(traffic, () => victim.Process.StopAsync("KILL"));
            api = survivor;
        }

        await using var second = await StartAsync("ingest,aggregation,dispatch,api");
        await AmidTrafficAsync(traffic, () => RestartAsync(rabbit.Host, survivor));
        await AmidTrafficAsync(traffic, () => RestartAsync(postgres.Host, survivor));
        await Wait.UntilAsync(second.IsReadyAsync);
        api = second;
        await second.Http.SendAsync([
            .. Enumerable.Range(0, Traffic.Trees).Select(tree => Limit(Traffic.RootOf(tree), LastLimitKw)),
        ]);
        await AmidTrafficAsync(traffic, () => survivor.Process.StopAsync("KILL"), until: LastWave + 1);

        await Wait.UntilAsync(async () =>
            await database.AllAsync<SessionRecord>() is { Count: Traffic.Sessions } stored
            && stored.TrueForAll(session =>
                traffic.IsWhole(session, int.Parse(session.SessionId, CultureInfo.InvariantCulture))
            )
        );
        string? why = null;
        var late = await Record.ExceptionAsync(() =>
            Wait.UntilAsync(async () => (why = await WhyNotCurrentAsync(database)) is null)
        );
        Assert.True(late is null, $"{why}: {late}\n{second.Process.Log}");
        Assert.Equal(0, await second.Process.StopAsync());
        Assert.Empty(await database.AllAsync<RejectionRecord>());
        await CheckTheBusAsync(rabbit.Uri, database);
    }

    private static async Task ObserveAsync(string broker)
    {
        await using var bus = await BareAmqp.ConnectAsync(broker);
        await bus.Channel.QueueDeclareAsync(
            Observer,
            durable: true,
            exclusive: false,
            autoDelete: false,
            cancellationToken: Cancel
        );
        await bus.Channel.QueueBindAsync(Observer, "aggregator.setpoint-issued", "#", cancellationToken: Cancel);
    }

    private static async Task<bool> HoldsATreeAsync(Database database, string role, ServiceProcess service)
    {
        var tokens = (await database.AllAsync<LeaseHolderRow>())
            .Where(holder => holder.Process.EndsWith($":{service.Process.ProcessId}", StringComparison.Ordinal))
            .Select(holder => holder.Token);
        return (await database.AllAsync<LeaseRow>()).Exists(lease =>
            lease.Role == role && lease.Name != "" && tokens.Contains(lease.Token)
        );
    }

    private static async Task RestartAsync(IServerHost server, ServiceProcess watcher)
    {
        await server.StopAsync();
        await Wait.UntilAsync(async () => !await watcher.IsReadyAsync());
        await server.StartAsync();
        await Wait.UntilAsync(watcher.IsReadyAsync);
    }

    /// <summary>Every session that stays has been told its plan, which serves it within the last limit. The others have been told to stop.</summary>
    /// <returns>What is not so yet, or null.</returns>
    private static async Task<string?> WhyNotCurrentAsync(Database database)
    {
        var plans = (await database.AllAsync<SessionPlanRow>()).ToDictionary(plan => plan.SessionId);
        var deliveries = (await database.AllAsync<DeliveryRow>()).ToLookup(row =>
            Traffic.Stays(int.Parse(row.SessionId, CultureInfo.InvariantCulture))
        );
        var (now, staying) = (Now, deliveries[true].ToList());
        return First("ended, but not stopped and closed", deliveries[false], row =>
            !row.IsClosed || row.Latest.DiffersFrom(Schedule.Empty, now)
        )
            ?? (
                staying.Count == Enumerable.Range(0, Traffic.Sessions).Count(Traffic.Stays)
                    ? null
                    : $"only {staying.Count} staying sessions have a setpoint"
            )
            ?? First("not published", staying, row => !row.IsPublished)
            ?? First("not on their plan", staying, row =>
                !plans.TryGetValue(row.SessionId, out var plan) || row.Latest.DiffersFrom(plan.Schedule, now)
            )
            ?? First("short", staying, row => row.Followed.Energy.KilowattHours <= 8.9)
            ?? (
                staying
                    .GroupBy(row => plans[row.SessionId].RootId)
                    .All(tree =>
                        tree.SelectMany(row => row.Latest.From(now).Periods)
                            .All(period => tree.Sum(row => row.Latest.At(period.Start).Kilowatts) <= LastLimitKw + 1e-9)
                    )
                    ? null
                    : "a tree is over its limit"
            );

        string? First(string fault, IEnumerable<DeliveryRow> rows, Func<DeliveryRow, bool> has) =>
            rows.Where(has).ToList() is [var row, ..] all
                ? $"{all.Count} are {fault} at {now:O}, such as {row} with {row.Followed.Energy}; its plan is {plans.GetValueOrDefault(row.SessionId)}"
                : null;
    }

    private static async Task CheckTheBusAsync(string broker, Database database)
    {
        await using var bus = await BareAmqp.ConnectAsync(broker);
        ConcurrentQueue<SetpointIssued> heard = [];
        AsyncEventingBasicConsumer consumer = new(bus.Channel);
        consumer.ReceivedAsync += async (_, delivery) =>
            heard.Enqueue(JsonSerializer.Deserialize<SetpointIssued>(delivery.Body.Span, WireJson.Options));
        var waiting = await bus.Channel.MessageCountAsync(Observer, Cancel);
        await bus.Channel.BasicConsumeAsync(Observer, autoAck: true, consumer, Cancel);
        await Wait.UntilAsync(() => heard.Count >= waiting);

        var stored = (await database.AllAsync<SetpointRow>()).ToDictionary(
            row => (row.SessionId, row.Revision),
            row => row.ToMessage()
        );
        var revisions = heard.ToLookup(setpoint => setpoint.SessionId, setpoint => setpoint.Revision);
        Assert.All(heard, setpoint =>
            Assert.Equal(stored[(setpoint.SessionId, setpoint.Revision)].Periods, setpoint.Periods)
        );
        Assert.All(revisions, session => Assert.Equal(session.Order(), session));
        Assert.All((await database.AllAsync<DeliveryRow>()).Where(row => row.IsPublished), row =>
            Assert.Equal(row.Issued, revisions[row.SessionId].Last())
        );
    }

    /// <summary>The fault strikes while the waves go on, and they do not wait for it to pass.</summary>
    private async Task AmidTrafficAsync(Traffic traffic, Func<Task> fault, int? until = null)
    {
        var (strikeAt, end, striking) = (wave + (WavesPerFault / 2), until ?? wave + WavesPerFault, Task.CompletedTask);
        for (; wave < end; wave++)
        {
            striking = wave == strikeAt ? Task.Run(fault, Cancel) : striking;
            await Task.WhenAll(traffic.SendWaveAsync(wave), Task.Delay(150, Cancel));
        }

        await striking;
    }
}
