using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace Aggregator.Gateways.Tests;

/// <summary>The service with nginx in front of it, and PgBouncer between it and its database.</summary>
public sealed class ProxyTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(null)]
    [InlineData("transaction")]
    public async Task A_cut_sent_through_nginx_passes_PgBouncer_and_reaches_a_charger_behind_nginx(string? poolMode)
    {
        await using var pooler = new LocalPgBouncer(await PostgresServer.SharedDatabaseAsync(), poolMode);
        await pooler.StartAsync();
        await using var site = await Site.StartAsync(("Database", pooler.ConnectionString), ("Reserve", "0"));
        await using var nginx = new LocalNginx(site.Url);
        await nginx.StartAsync();
        var database = site.Services.GetRequiredService<Database>();
        using var http = new HttpClient { BaseAddress = nginx.Url };
        http.DefaultRequestHeaders.Authorization = new("Bearer", await AddKeyAsync(database, KeyRole.Administrator));
        await site.RegisterAsync("garage");
        var password = await AddKeyAsync(database, KeyRole.Charger, "garage");
        await using var charger = new TestCharger("garage") { Password = Encoding.UTF8.GetBytes(password) };

        await charger.ConnectAsync(nginx.Url);
        await charger.BootAsync();
        await charger.StartAsync();
        await site.HurryAsync("garage");
        var now = DateTimeOffset.UtcNow;
        var cut = new
        {
            occurredAt = now,
            feederId = "garage",
            periods = new[] { new { start = now.AddHours(-1), maxKw = 6.9 } },
        };
        using var answer = await http.PostAsJsonAsync("/v1/messages/feeder-limit-updated", cut, Cancel);

        Assert.Equal(HttpStatusCode.Accepted, answer.StatusCode);
        await Wait.UntilAsync(() => charger.Profiles("TxProfile") is [.., var last] && MostAmps(last) == 10);
        await Wait.UntilAsync(async () => await site.AllAsync<DeliveryRow>() is [{ AwaitsAnswer: false }]);

        // More at once than PgBouncer has server connections.
        var timeouts = await Task.WhenAll(Enumerable.Range(0, 30).Select(_ => IdleTimeoutAsync(database)));
        Assert.All(timeouts, timeout => Assert.Equal("10s", timeout));
        Assert.Equal("ready", (string)(await http.GetFromJsonAsync<JsonNode>("/health/ready", Cancel))["status"]);
    }

    private static double MostAmps(JsonNode profile) =>
        profile["chargingSchedule"]["chargingSchedulePeriod"].AsArray().Max(period => (double)period["limit"]);

    private static async Task<string> AddKeyAsync(Database database, KeyRole role, string? chargerId = null)
    {
        var (key, secret) = AccessKey.Create(role, chargerId, DateTimeOffset.UtcNow);
        await using var db = database.Open();
        db.Add(key);
        await db.SaveChangesAsync(Cancel);
        return secret;
    }

    private static async Task<string> IdleTimeoutAsync(Database database)
    {
        await using var db = database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(Cancel);
        FormattableString query =
            $"""SELECT current_setting('idle_in_transaction_session_timeout') AS "Value" FROM pg_sleep(0.2)""";
        return await db.Database.SqlQuery<string>(query).SingleAsync(Cancel);
    }
}
