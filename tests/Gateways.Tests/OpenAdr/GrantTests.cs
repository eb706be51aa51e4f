using System.Text.Json.Nodes;
using static Aggregator.Gateways.Tests.Events;

namespace Aggregator.Gateways.Tests;

/// <summary>What a 3.1 server keeps from its client. North falls back to 5 kW, and south to 0.</summary>
public sealed class GrantTests
{
    private const string NotGranted = "grid-target-not-granted";
    private const string Unconfirmed = "grid-access-unconfirmed";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_event_for_several_feeders_limits_each_until_it_no_longer_names_it(bool showsAllGranted)
    {
        await using var grid = await OperatorSite.StartAsync();
        grid.Vtn.ShowsAllGranted = showsAllGranted;
        grid.Vtn.Events.Add(Event("cut", 0, "P9999Y", [10]).With("targets", """["N","other","S"]"""));

        Assert.Equal(("0-:10", "0-:10"), (await grid.PollAsync(), await grid.LimitAsync("south")));

        grid.Vtn.Events[0].With("targets", """["S"]""");
        Assert.Equal(("", "0-:10"), (await grid.PollAsync(), await grid.LimitAsync("south")));
    }

    [Theory]
    [InlineData("vens")]
    [InlineData("resources")]
    [InlineData("resource_groups")]
    public async Task A_target_that_is_not_granted_has_its_fallback_and_an_alert_until_it_is(string grantedIn)
    {
        await using var grid = await OperatorSite.StartAsync();
        grid.Vtn.Grants["vens"] = [];
        grid.Vtn.Events.Add(Event("hidden", 0, "P9999Y", [2]).With("targets", """["N"]"""));

        Assert.Equal(("1-:5", ""), (await grid.PollAsync(), await grid.LimitAsync("south")));
        Assert.Equal("north", Assert.Single(await grid.Site.AlertsAsync(NotGranted)).FeederId);

        grid.Restart();
        grid.Vtn.Fail("503", request => request.Path == "/vtn/vens");
        Assert.Equal("1-:5", await grid.PollAsync());

        grid.Vtn.Fail("not at all");
        grid.Vtn.Events.Clear();
        grid.Vtn.Grants[grantedIn] = [.. grid.Vtn.Grants.GetValueOrDefault(grantedIn, []), "N"];
        Assert.Equal("", await grid.PollAsync());
    }

    [Fact]
    public async Task A_server_that_keeps_its_grants_to_itself_is_believed_and_reported_once()
    {
        await using var grid = await OperatorSite.StartAsync();
        grid.Vtn.Fail("403", request => request.Path == "/vtn/vens");
        await grid.PollAsync();
        Assert.Equal(("", 1), (await grid.PollAsync(), grid.Vtn.TokensIssued));

        await grid.PollAsync(120);
        Assert.Contains("403", Assert.Single(await grid.Site.AlertsAsync(Unconfirmed)).Detail);
        Assert.Empty(await grid.Site.AlertsAsync(NotGranted));
    }

    [Fact]
    public async Task A_program_that_the_server_does_not_show_is_reported_and_one_without_events_is_not()
    {
        await using var grid = await OperatorSite.StartAsync();
        grid.Vtn.Program = JsonNode.Parse("{}");
        await grid.PollAsync();
        Assert.Empty(await grid.Site.AlertsAsync(Unconfirmed));

        grid.Vtn.Program = null;
        await grid.PollAsync();
        Assert.Contains("no program 'p'", Assert.Single(await grid.Site.AlertsAsync(Unconfirmed)).Detail);
    }
}
