using System.Net;

namespace Aggregator.Compatibility.Tests;

/// <summary>Today's program on each release's databases, with its clock set to when they were written.</summary>
public sealed class StoredDataTests
{
    public static MatrixTheoryData<string, string> Databases => new(Release.Versions, TestDatabase.Kinds);

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task A_released_database_opens_whole(string version, string kind)
    {
        var release = new Release(version);
        using var database = await release.RestoreAsync(kind);
        var before = await database.ReadAllAsync();
        var keys = release.Keys(kind);

        // Without the other roles nothing is planned anew, so the answers come from what was stored.
        string[] options = [.. database.Options, "--roles", "api"];
        await using var api = new RunningService(Build.Current, Evening.End, options) { Key = keys["viewer"] };
        await api.ReadyAsync();

        Losses.AssertNone(Losses.InTables(before, await database.ReadAllAsync()));
        foreach (var (path, answer) in release.Answers(kind))
        {
            Losses.AssertNone(Losses.InJson(WithoutForecasts(answer), await api.GetAsync(path), path));
        }

        await AssertKeysKeepTheirRightsAsync(api, keys);
    }

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task The_cars_of_a_released_database_go_on_being_steered(string version, string kind)
    {
        var release = new Release(version);
        using var database = await release.RestoreAsync(kind);
        var transaction = Assert.Single((await database.ReadAllAsync())["ocpp_transactions"].AsArray());
        var stored = release.Answers(kind)["/v1/sessions/hurried/setpoints"]["items"][0];
        var keys = release.Keys(kind);

        var now = Evening.End.AddMinutes(2);
        await using var service = new RunningService(Build.Current, now, database.Options, Evening.Settings)
        {
            Key = keys["administrator"],
        };
        await service.ReadyAsync();

        await AssertCutLowersAsync(service, stored);
        await AssertTransactionContinuesAsync(service, transaction, keys[Evening.OcppCharger]);
    }

    [Theory]
    [InlineData("UPDATE sessions SET delivered = delivered + 1 WHERE session_id = 'left'", "sessions")]
    [InlineData("ALTER TABLE chargers DROP COLUMN fallback", "chargers")]
    [InlineData("DELETE FROM access_keys WHERE revoked_at IS NOT NULL", "access_keys")]
    [InlineData("DROP TABLE bids", "bids")]
    public async Task A_migration_that_loses_data_is_noticed(string migration, string table)
    {
        using var database = await new Release("1.0.0").RestoreAsync("sqlite");
        var before = await database.ReadAllAsync();
        await database.ExecuteAsync("ALTER TABLE sessions ADD COLUMN harmless INTEGER NOT NULL DEFAULT 0");
        Assert.Empty(Losses.InTables(before, await database.ReadAllAsync()));

        await database.ExecuteAsync(migration);

        var losses = Losses.InTables(before, await database.ReadAllAsync());
        Assert.Equal([table], losses.Select(loss => loss.Split(' ')[0]).Distinct());
    }

    /// <summary>What the planner assumes of a driver who stated nothing may differ between versions.</summary>
    private static JsonNode WithoutForecasts(JsonNode answer)
    {
        var items = (answer as JsonObject)?["items"]?.AsArray() ?? [];
        var unstated = items.Where(item => item["state"] is not null && (string)item["chargerId"] is "cp-1" or "cp-2");
        foreach (var session in unstated)
        {
            session.AsObject().Remove("departure");
            session.AsObject().Remove("minEnergyKwh");
            session.AsObject().Remove("maxEnergyKwh");
        }

        return answer;
    }

    private static async Task AssertKeysKeepTheirRightsAsync(RunningService api, Dictionary<string, string> keys)
    {
        var occurredAt = Evening.End;
        var price = new
        {
            start = occurredAt,
            end = occurredAt.AddHours(1),
            pricePerMwh = 1,
        };
        (string Name, string Path, object Body)[] requests =
        [
            ("list", "/v1/feeders", null),
            ("grid", "/v1/messages/feeder-registered", new { occurredAt, feederId = "new" }),
            ("prices", "/v1/messages/prices-published", new { occurredAt, periods = new[] { price } }),
            (
                "session",
                "/v1/messages/session-updated",
                new
                {
                    occurredAt,
                    sessionId = "hurried",
                    deliveredKwh = 1.8,
                }
            ),
        ];
        Dictionary<string, string> rights = [];
        foreach (var (holder, key) in keys)
        {
            List<string> allowed = [];
            foreach (var (name, path, body) in requests)
            {
                if (await api.StatusAsync(path, body, key) is HttpStatusCode.OK or HttpStatusCode.Accepted)
                {
                    allowed.Add(name);
                }
            }

            rights[holder] = string.Join(' ', allowed);
        }

        Dictionary<string, string> expected = new()
        {
            ["administrator"] = "list grid prices session",
            ["grid-operator"] = "list grid",
            ["market"] = "list prices",
            ["viewer"] = "list",
            ["charger"] = "session",
            [Evening.OcppCharger] = "",
            ["revoked"] = "",
        };
        Assert.Equal(expected, rights);
        Assert.Equal(HttpStatusCode.Unauthorized, await api.StatusAsync("/v1/feeders", key: keys["revoked"]));
    }

    private static async Task AssertCutLowersAsync(RunningService service, JsonNode stored)
    {
        const double CutKw = 4;
        var now = service.Clock.GetUtcNow();
        var cut = new { start = now, maxKw = CutKw };
        Assert.True(HighestKw(stored) > CutKw);

        await service.SendAsync(
            "feeder-limit-updated",
            new
            {
                occurredAt = now,
                feederId = "street",
                limitId = "cut",
                periods = new[] { cut },
            }
        );

        // The car is in a hurry, so it takes all that is left.
        var lowered = await service.AwaitAsync("/v1/sessions/hurried/setpoint", setpoint =>
            HighestKw(setpoint) <= CutKw
        );
        Assert.Equal(CutKw, HighestKw(lowered), tolerance: 0.01);
        Assert.True((long)lowered["revision"] > (long)stored["revision"]);

        double HighestKw(JsonNode setpoint) =>
            setpoint["periods"]
                .AsArray()
                .Where(period => (DateTimeOffset)period["end"] > now)
                .Max(period => (double?)period["powerKw"])
            ?? 0;
    }

    private static async Task AssertTransactionContinuesAsync(RunningService service, JsonNode transaction, string key)
    {
        var sessionId = (string)transaction["session_id"];
        var transactionId = (int)JsonNode.Parse((string)transaction["transaction_id"]);
        var path = $"/v1/sessions/{Uri.EscapeDataString(sessionId)}";
        await using var charger = await Evening.ConnectChargerAsync(service, key);

        var now = Evening.End.AddMinutes(10);
        service.Clock.Set(now);
        await Evening.ReadMeterAsync(charger, transactionId, now, drawnWh: 3_000);
        await service.AwaitAsync(path, session => (double)session["deliveredKwh"] == 3);

        // 6.9 kW is 10 A on three phases, which the stored schedule does not have.
        await service.SendAsync(
            "session-updated",
            new
            {
                occurredAt = now,
                sessionId,
                maxPowerKw = 6.9,
                departure = now.AddHours(1),
                minEnergyKwh = 20,
            }
        );
        await Wait.UntilAsync(() =>
            charger
                .Profiles("TxProfile")
                .Exists(profile => (int)profile["transactionId"] == transactionId && Limits(profile).Max() == 10)
        );

        var timestamp = now.AddMinutes(10);
        service.Clock.Set(timestamp);
        await charger.CallAsync(
            "StopTransaction",
            new
            {
                transactionId,
                meterStop = Evening.MeterStartWh + 4_000,
                timestamp,
            }
        );
        var ended = await service.AwaitAsync(path, session => (string)session["state"] == "ended");
        Assert.Equal(4, (double)ended["deliveredKwh"]);
        Assert.Single((await service.GetAsync($"/v1/sessions?search={Evening.OcppCharger}"))["items"].AsArray());

        static IEnumerable<double> Limits(JsonNode profile) =>
            profile["chargingSchedule"]["chargingSchedulePeriod"].AsArray().Select(period => (double)period["limit"]);
    }
}
