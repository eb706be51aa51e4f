using System.Net;
using System.Text.Json.Nodes;

namespace Aggregator.Product.Tests;

public sealed class QueryTests(Evening evening)
{
    [Theory]
    [InlineData("/v1/sessions?state=active")]
    [InlineData("/v1/sessions?atRisk=true")]
    [InlineData("/v1/feeders?order=id")]
    [InlineData("/v1/feeders?order=use")]
    [InlineData("/v1/alerts?")]
    public async Task Following_next_gives_each_item_once(string list)
    {
        var api = await evening.ApiAsync();
        var whole = await api.GetAsync($"{list}&limit=1000");

        var paged = await api.ListAsync($"{list}&limit={Math.Max(1, whole["items"].AsArray().Count / 4)}");

        Assert.True(whole.AsObject().ContainsKey("next") && whole["next"] is null);
        Assert.NotEmpty(paged);
        Assert.Equal(
            whole["items"].AsArray().Select(item => item.ToJsonString()),
            paged.Select(item => item.ToJsonString())
        );
    }

    [Theory]
    [InlineData("/v1/sessions?limit=0", "limit")]
    [InlineData("/v1/sessions?limit=1001", "limit")]
    [InlineData("/v1/sessions?limit=many", "limit")]
    [InlineData("/v1/sessions?state=parked", "state")]
    [InlineData("/v1/sessions?atRisk=maybe", "atRisk")]
    [InlineData("/v1/sessions?search=%00", "search")]
    [InlineData("/v1/feeders?order=size", "order")]
    [InlineData("/v1/alerts?after=-1", "after")]
    public async Task A_bad_parameter_is_named(string path, string parameter)
    {
        using var response = await (await evening.ApiAsync()).SendAsync(path);

        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.NotNull(
            JsonNode
                .Parse(await response.Content.ReadAsStringAsync(TestContext.Current.CancellationToken))["errors"]
                ?[parameter]
        );
    }

    [Fact]
    public async Task A_feeders_figures_are_the_sums_over_its_sessions()
    {
        var api = await evening.ApiAsync();

        foreach (var id in new[] { "grid", "substation-1", "street-1-3" })
        {
            var (feeder, sessions) = (
                await api.GetAsync($"/v1/feeders/{id}"),
                await api.ListAsync($"/v1/sessions?state=active&feederId={id}")
            );
            Assert.Equal(sessions.Count, (int)feeder["sessions"]);
            Assert.Equal(sessions.Count(session => (double)session["shortfallKwh"] > 0), (int)feeder["sessionsAtRisk"]);
            Assert.Equal(
                sessions.Sum(session => (double)session["setpointKw"]),
                (double)feeder["evKw"],
                tolerance: 0.001
            );
            Assert.All(feeder["load"].AsArray(), period =>
                Assert.True((double)period["evKw"] + (double)period["baseKw"] <= (double)period["maxKw"] + 0.001)
            );
        }
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task A_session_shows_from_its_first_message_to_its_last(string database)
    {
        await using var service = await EmptyService.StartAsync(
            database == "postgres" ? await PostgresServer.SharedDatabaseAsync() : null
        );
        var (api, now) = (service.Api, DateTimeOffset.UtcNow);
        const string Id = "50%/a_b";
        var path = $"/v1/sessions/{Uri.EscapeDataString(Id)}";
        Assert.Null(await api.FindAsync(path));

        await api.PostAsync(
            "session-updated",
            new
            {
                occurredAt = now.AddSeconds(5),
                sessionId = Id,
                deliveredKwh = 0,
            }
        );
        Assert.Equal("active", (string)(await api.GetAsync(path))["state"]);
        Assert.Null(await api.FindAsync($"{path}/setpoint"));

        // 2 kW for 8 hours leaves 24 of the 40 kWh missing.
        await service.AddFeederAsync("root", maxKw: null);
        await service.AddFeederAsync("street", maxKw: 2, parentId: "root");
        await service.PlugInAsync(Id, "street");
        await service.PlugInAsync("500/aab", "root");
        await Wait.UntilAsync(async () => (await api.FindAsync($"{path}/setpoint"))?["periods"].AsArray().Count > 0);
        var session = Assert.Single(await api.ListAsync("/v1/sessions?atRisk=true&feederId=root"));
        Assert.Equal(
            (Id, "feeder", "street"),
            ((string)session["sessionId"], (string)session["shortfallCause"], (string)session["bottleneckFeederId"])
        );
        Assert.Equal(24, (double)session["shortfallKwh"], tolerance: 0.6);
        Assert.Single(await api.ListAsync($"/v1/sessions?search={Uri.EscapeDataString("0%/a_")}"));
        Assert.Equal(2, (await api.ListAsync("/v1/sessions?limit=1")).Count);
        var origin = (await api.ListAsync($"{path}/setpoints"))[0];
        Assert.Equal(
            ("root", "street", 2.0),
            (
                (string)origin["plan"]["rootId"],
                (string)origin["limit"]["feederId"],
                (double)origin["limit"]["headroomKw"]
            )
        );

        await api.PostAsync(
            "session-ended",
            new
            {
                occurredAt = now.AddMinutes(1),
                sessionId = Id,
                deliveredKwh = 15,
            }
        );
        session = Assert.Single(await api.ListAsync("/v1/sessions?state=ended"));
        Assert.Equal(
            ("ended", 15.0, 25.0),
            ((string)session["state"], (double)session["deliveredKwh"], (double)session["shortfallKwh"])
        );
        Assert.Empty(await api.ListAsync("/v1/sessions?atRisk=true"));
    }

    [Fact]
    public async Task Feeders_in_a_cycle_or_without_their_parent_are_listed_with_no_zone()
    {
        await using var service = await EmptyService.StartAsync();
        await service.AddFeederAsync("a", 10, parentId: "b");
        await service.AddFeederAsync("b", 10, parentId: "a");
        await service.AddFeederAsync("orphan", 10, parentId: "nowhere");
        await service.AddFeederAsync("root", 10);
        await service.PlugInAsync("car", "b");

        var feeders = await service.Api.ListAsync("/v1/feeders");

        Assert.Equal([null, null, null, "default"], feeders.Select(feeder => (string)feeder["zone"]));
        Assert.Equal(["b"], (await service.Api.GetAsync("/v1/feeders/a"))["path"].AsArray().Select(id => (string)id));
        Assert.Single(await service.Api.ListAsync("/v1/sessions?feederId=a"));
        await Wait.UntilAsync(async () =>
            (string)(await service.Api.GetAsync("/v1/sessions/car"))["shortfallCause"] == "unknown-feeder"
        );
    }
}
