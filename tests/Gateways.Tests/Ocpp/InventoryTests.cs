using System.Net;
using System.Text.Json.Nodes;
using Aggregator.Contracts;
using Aggregator.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Aggregator.Gateways.Tests;

public sealed class InventoryTests
{
    private static readonly (string, string) WithoutPlanning = ("Roles", "ingest,api,ocpp");

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_charger_shows_its_firmware_fault_and_last_contact_and_keeps_them_while_it_is_offline()
    {
        await using var site = await Site.StartAsync(WithoutPlanning);
        await site.RegisterAsync("a/1");
        await site.RegisterAsync("never");
        const string Route = "/v1/chargers/a%2F1";
        await using (var charger = await new TestCharger("a/1").ConnectAsync(site.Url))
        {
            await charger.CallAsync(
                "BootNotification",
                new
                {
                    chargePointVendor = "V",
                    chargePointModel = "M",
                    firmwareVersion = "4.2",
                }
            );
            await charger.CallAsync(
                "StatusNotification",
                new
                {
                    connectorId = 1,
                    status = "Available",
                    errorCode = "NoError",
                }
            );
            await charger.CallAsync(
                "StatusNotification",
                new
                {
                    connectorId = 2,
                    status = "Faulted",
                    errorCode = "GroundFailure",
                }
            );
            await UntilAsync(site, Route, "true V M 4.2 Faulted GroundFailure");
            Assert.Equal(["a/1"], await site.IdsAsync("/v1/chargers?online=true"));
            Assert.Equal(["never"], await site.IdsAsync("/v1/chargers?online=false"));
            Assert.Equal(["never"], await site.IdsAsync("/v1/chargers?feederId=never"));
            Assert.Equal(["a/1", "never"], await site.IdsAsync("/v1/chargers?limit=1"));

            var before = (DateTimeOffset)(await site.GetAsync(Route)).Body["lastContactAt"];
            await Wait.UntilAsync(async () =>
            {
                await charger.CallAsync("Heartbeat", new { });
                return (DateTimeOffset)(await site.GetAsync(Route)).Body["lastContactAt"] > before;
            });
        }

        await UntilAsync(site, Route, "false V M 4.2 Faulted GroundFailure");

        // A charger that only lost its link does not boot again.
        await using var back = await new TestCharger("a/1").ConnectAsync(site.Url);
        await back.CallAsync(
            "StatusNotification",
            new
            {
                connectorId = 2,
                status = "Preparing",
                errorCode = "NoError",
            }
        );
        await UntilAsync(site, Route, "true V M 4.2 Preparing");
    }

    [Fact]
    public async Task In_the_newer_version_a_fault_is_a_components_problem()
    {
        await using var site = await Site.StartAsync(WithoutPlanning);
        await site.RegisterAsync("a");
        await using var charger = await new TestCharger("a", "ocpp2.0.1").ConnectAsync(site.Url);
        var component = new { name = "RCD", evse = new { id = 1, connectorId = 1 } };
        var problem = new
        {
            component,
            variable = new { name = "Problem" },
            actualValue = "true",
        };

        await charger.CallAsync(
            "BootNotification",
            new
            {
                chargingStation = new
                {
                    vendorName = "V",
                    model = "M",
                    firmwareVersion = "2",
                },
            }
        );
        await charger.CallAsync("NotifyEvent", new { eventData = new[] { problem } });
        await charger.CallAsync(
            "StatusNotification",
            new
            {
                evseId = 1,
                connectorId = 1,
                connectorStatus = "Faulted",
            }
        );
        await UntilAsync(site, "/v1/chargers/a", "true V M 2 Faulted RCD");

        await charger.CallAsync("NotifyEvent", new { eventData = new[] { problem with { actualValue = "false" } } });
        await UntilAsync(site, "/v1/chargers/a", "true V M 2 Faulted");
    }

    [Fact]
    public async Task A_charger_is_offline_once_its_gateway_has_crashed_and_an_old_socket_does_not_make_it_so()
    {
        var database = await PostgresServer.SharedDatabaseAsync();
        await using var site = await Site.StartAsync(("Database", database), WithoutPlanning);
        await using var other = await ServiceProcess.StartAsync(
            "--database",
            database,
            "--roles",
            "ocpp",
            "Workers:LeaseSeconds=2"
        );
        await site.RegisterAsync("a");
        await site.RegisterAsync("witness");
        await using var witness = await new TestCharger("witness").ConnectAsync(site.Url);
        await using var first = await new TestCharger("a").ConnectAsync(site.Url);
        await first.BootAsync();
        await UntilAsync(site, "/v1/chargers/a", "true Test Test");

        await using var second = await new TestCharger("a").ConnectAsync(other.Http.BaseAddress);
        await second.CallAsync(
            "StatusNotification",
            new
            {
                connectorId = 1,
                status = "Available",
                errorCode = "NoError",
            }
        );
        await UntilAsync(site, "/v1/chargers/a", "true Test Test Available");
        first.Socket.Abort();
        await Wait.UntilAsync(() => site.Log.Any(line => line.Contains("a is disconnected", StringComparison.Ordinal)));
        await witness.BootAsync();
        await UntilAsync(site, "/v1/chargers/witness", "true Test Test");
        await UntilAsync(site, "/v1/chargers/a", "true Test Test Available");

        await other.Process.StopAsync("KILL");

        await UntilAsync(site, "/v1/chargers/a", "false Test Test Available");
        Assert.Equal(["witness"], await site.IdsAsync("/v1/chargers?online=true"));
    }

    [Fact]
    public async Task A_chargers_key_reads_only_its_own_charger_and_the_session_under_way_there()
    {
        await using var site = await Site.StartAsync(WithoutPlanning);
        await site.RegisterAsync("mine");
        await site.RegisterAsync("theirs");
        var now = DateTimeOffset.UtcNow;
        var start = new SessionStarted
        {
            OccurredAt = now,
            SessionId = "now",
            ChargerId = "mine",
            FeederId = "mine",
            MaxPowerKw = 11,
            DriverId = "tag",
        };
        await site.SubmitAsync(start, start with { SessionId = "tomorrow", OccurredAt = now.AddDays(1) });
        var own = await KeyAsync(KeyRole.Charger, "mine");
        var viewer = await KeyAsync(KeyRole.Viewer, null);

        Assert.Equal("tag", (string)(await site.GetAsync("/v1/chargers/mine/session", own)).Body["driverId"]);
        var seen = (await site.GetAsync("/v1/chargers/mine/session", viewer)).Body;
        Assert.Equal(("now", null), ((string)seen["sessionId"], (string)seen["driverId"]));
        (string Route, string Key, HttpStatusCode Status)[] expected =
        [
            ("/v1/chargers/mine", own, HttpStatusCode.OK),
            ("/v1/chargers/theirs", own, HttpStatusCode.Forbidden),
            ("/v1/chargers/theirs/session", own, HttpStatusCode.Forbidden),
            ("/v1/chargers", own, HttpStatusCode.Forbidden),
            ("/v1/chargers", null, HttpStatusCode.Unauthorized),
            ("/v1/chargers?online=maybe", viewer, HttpStatusCode.BadRequest),
            ("/v1/chargers/theirs/session", viewer, HttpStatusCode.NotFound),
            ("/v1/chargers/unknown", viewer, HttpStatusCode.NotFound),
        ];
        foreach (var (route, key, status) in expected)
        {
            Assert.Equal((route, status), (route, (await site.GetAsync(route, key)).Status));
        }

        async Task<string> KeyAsync(KeyRole role, string chargerId)
        {
            var (key, secret) = AccessKey.Create(role, chargerId, now);
            await site.Services.GetRequiredService<KeyStore>().AddAsync(key, Cancel);
            return secret;
        }
    }

    [Fact]
    public async Task A_retired_feeder_is_listed_for_as_long_as_it_supplies_a_charger()
    {
        await using var site = await Site.StartAsync(WithoutPlanning);
        await site.RegisterAsync("a");

        await site.SubmitAsync(new FeederRetired { OccurredAt = DateTimeOffset.UtcNow, FeederId = "a" });
        Assert.NotNull(Assert.Single((await site.GetAsync("/v1/feeders")).Body["items"].AsArray())["retiredAt"]);

        var retirement = new ChargerRetired { OccurredAt = DateTimeOffset.UtcNow, ChargerId = "a" };
        await site.SubmitAsync(retirement, retirement with { ChargerId = "never-registered" });
        Assert.Empty((await site.GetAsync("/v1/feeders")).Body["items"].AsArray());
        Assert.Empty(await site.IdsAsync("/v1/chargers"));
        Assert.Equal(["a"], await site.IdsAsync("/v1/chargers?retired=true"));
        Assert.Equal(100, (double)(await site.GetAsync("/v1/feeders/a")).Body["maxKw"]);

        await site.RegisterAsync("a");
        Assert.Equal(["a"], await site.IdsAsync("/v1/chargers"));
    }

    private static Task UntilAsync(Site site, string route, string description) =>
        Wait.UntilAsync(async () => Describe((await site.GetAsync(route)).Body) == description, description);

    private static string Describe(JsonNode charger)
    {
        string[] fields = ["online", "vendor", "model", "firmware", "status", "errorCode"];
        return string.Join(' ', fields.Select(field => charger[field]).OfType<JsonNode>());
    }
}
