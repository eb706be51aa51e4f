using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Aggregator.Service.Tests;

/// <summary>A process is ready while it can do the work of its roles.</summary>
public sealed class ReadinessTests
{
    [Theory]
    [InlineData("api,ocpp", true)]
    [InlineData("dispatch", false)]
    public async Task Only_a_role_that_needs_the_broker_is_unready_without_it(string roles, bool isReady)
    {
        var broker = await RabbitMqServer.SharedVirtualHostAsync();
        using var relay = new Relay(new Uri(broker).Port);
        relay.Cut();

        await using var service = await TestService.LaunchAsync(
            ("Roles", roles),
            ("Broker", new UriBuilder(broker) { Port = relay.Port }.ToString())
        );

        Assert.Equal(isReady, await service.IsReadyAsync());
    }

    [Fact]
    public async Task A_migration_by_a_newer_version_makes_a_running_process_unready()
    {
        await using var service = await TestService.StartAsync(("Roles", "api"));

        await ExecuteAsync(service, """INSERT INTO "__EFMigrationsHistory" VALUES ('29990101000000_Future', '99')""");

        Assert.Equal(["database"], await DownAsync(service));
    }

    [Fact]
    public async Task A_database_that_takes_no_writes_is_not_ready()
    {
        var connection = await PostgresServer.SharedDatabaseAsync();
        using (var primary = Database.Postgres(connection))
        {
            await primary.MigrateAsync(Cancel);
        }

        await using var service = await TestService.LaunchAsync(
            ("Roles", "api"),
            ("Database", $"{connection};Options=-c default_transaction_read_only=on")
        );

        Assert.Equal(["database"], await DownAsync(service));
    }

    [Fact]
    public async Task A_worker_that_keeps_failing_makes_its_process_unready_until_it_works_again()
    {
        await using var service = await TestService.StartAsync(
            ("Database", await PostgresServer.SharedDatabaseAsync())
        );
        await BreakAsync(service, "session_plans", "data_corrupted");
        await service.PostAsync(Feeder());
        await service.PostAsync(Start());

        await Wait.UntilAsync(async () => await DownAsync(service) is ["workers"]);

        await ExecuteAsync(service, "DROP FUNCTION fail CASCADE");
        await Wait.UntilAsync(service.IsReadyAsync);
        Assert.Single(await service.RowsAsync<SessionPlanRow>());
    }

    [Fact]
    public async Task A_process_that_cannot_store_messages_is_unready_until_it_can_or_it_is_time_to_try_again()
    {
        await using var service = await TestService.StartAsync(
            ("Roles", "api"),
            ("Database", await PostgresServer.SharedDatabaseAsync())
        );
        await BreakAsync(service, "sessions", "disk_full");

        Assert.Equal(HttpStatusCode.ServiceUnavailable, await service.PostAsync(Start()));
        Assert.Equal(["inbox"], await DownAsync(service));
        service.Clock.Advance(TimeSpan.FromMinutes(1));
        Assert.True(await service.IsReadyAsync());

        await service.PostAsync(Start());
        await ExecuteAsync(service, "DROP FUNCTION fail CASCADE");
        Assert.Equal(HttpStatusCode.Accepted, await service.PostAsync(Start()));
        Assert.True(await service.IsReadyAsync());
    }

    [Fact]
    public async Task PgBouncer_without_its_server_is_waited_for_and_a_wrong_password_is_not()
    {
        var server = new NpgsqlConnectionStringBuilder(await PostgresServer.SharedDatabaseAsync());
        using var relay = new Relay(server.Port);
        relay.Cut();
        server.Port = relay.Port;
        await using var pooler = new LocalPgBouncer(server.ToString());
        await pooler.StartAsync();

        // PgBouncer keeps its first client waiting, and turns away those that come after a failed attempt.
        Assert.NotNull(Database.AsAbsentServer(await FailureAsync($"{pooler.ConnectionString};Timeout=1")));
        Assert.NotNull(Database.AsAbsentServer(await FailureAsync($"{pooler.ConnectionString};Timeout=1")));
        Assert.Null(Database.AsAbsentServer(await FailureAsync($"{pooler.ConnectionString};Password=mistyped")));

        static async Task<Exception> FailureAsync(string connection)
        {
            using var database = Database.Postgres(connection);
            return await Assert.ThrowsAnyAsync<Exception>(() => database.MigrateAsync(Cancel));
        }
    }

    /// <summary>Has every insert into a table fail with a PostgreSQL error, while reading still works.</summary>
    private static Task BreakAsync(TestService service, string table, string error) =>
        ExecuteAsync(
            service,
            $"""
            CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE {error}; END';
            CREATE TRIGGER fail BEFORE INSERT ON {table} EXECUTE FUNCTION fail()
            """
        );

    private static async Task ExecuteAsync(TestService service, string sql)
    {
        await using var db = service.Database.Open();
        await db.Database.ExecuteSqlRawAsync(sql, Cancel);
    }

    private static async Task<string[]> DownAsync(TestService service)
    {
        using var response = await service.Http.GetAsync("/health/ready", Cancel);
        var checks = (await response.Content.ReadFromJsonAsync<JsonNode>(Cancel))["checks"].AsObject();
        string[] down = [.. checks.Where(check => (string)check.Value == "down").Select(check => check.Key)];
        Assert.Equal(down.Length == 0, response.IsSuccessStatusCode);
        return down;
    }
}
