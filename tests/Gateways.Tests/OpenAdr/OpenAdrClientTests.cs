using System.Text.Json.Nodes;
using Aggregator.Domain;
using Aggregator.Gateways.OpenAdr;
using Microsoft.AspNetCore.Http;
using static Aggregator.Gateways.Tests.Events;

namespace Aggregator.Gateways.Tests;

/// <summary>The client against a local server. Times are minutes after noon, and the fallback of 5 kW follows a limit for three of them.</summary>
public sealed class OpenAdrClientTests
{
    [Theory]
    [InlineData("3.1", """["N"]""", """["S","other"]""", """["other"]""")]
    [InlineData(
        "3.0.1",
        """[{"type":"GROUP","values":["N"]}]""",
        """[{"type":"VEN_NAME","values":["NL-ABC"]},{"type":"POWER_SERVICE_LOCATION","values":["other","S"]}]""",
        """[{"type":"GROUP","values":["S"]}]"""
    )]
    public async Task An_event_limits_the_feeders_that_its_targets_map_to_or_all_if_it_has_none(
        string version,
        string north,
        string south,
        string neither
    )
    {
        await using var grid = await OperatorSite.StartAsync(version);
        grid.Vtn.Events.AddRange(
            Event("north", 0, "PT1H", [10]).With("targets", north),
            Event("south", 0, "PT1H", [20]).With("targets", south),
            Event("neither", 0, "PT1H", [1]).With("targets", neither),
            Event("all", 60, "P9999Y", [30])
        );

        Assert.Equal("0-60:10 60-:30", await grid.PollAsync());
        Assert.Equal("0-60:20 60-:30", await grid.LimitAsync("south"));
    }

    [Theory]
    [InlineData("3.1", 100)]
    [InlineData("3.0.1", 120)]
    public async Task Every_page_is_read(string version, int count)
    {
        await using var grid = await OperatorSite.StartAsync(version);
        grid.Vtn.Events.AddRange(
            Enumerable.Range(0, count).Select(index => Event($"e{index}", 10 + index, "PT1M", [100 + index]))
        );

        Assert.Equal(
            Enumerable.Range(0, count).Select(index => $"{10 + index}-{11 + index}:{100 + index}"),
            (await grid.PollAsync()).Split(' ')[..^1]
        );
    }

    [Fact]
    public async Task An_event_that_slips_between_two_pages_is_not_taken_to_be_gone()
    {
        await using var grid = await OperatorSite.StartAsync("3.0.1");
        grid.Vtn.Events.AddRange(
            Enumerable.Range(0, 60).Select(index => Event($"e{index}", 0, "P9999Y", [index == 50 ? 7 : 100]))
        );
        await grid.PollAsync();
        grid.Vtn.Fail("not at all", request =>
            request.Query["skip"] == "50" && grid.Vtn.Events.Count == 60 && grid.Vtn.Events.Remove(grid.Vtn.Events[0])
        );

        Assert.Equal("0-:7", await grid.PollAsync());
        Assert.Equal(59, grid.Vtn.Events.Count);
    }

    [Fact]
    public async Task A_change_replaces_the_limit_and_a_cancellation_or_an_empty_list_withdraws_it()
    {
        await using var grid = await OperatorSite.StartAsync();
        var events = grid.Vtn.Events;
        events.AddRange(Event("first", 0, "PT1H", [10]), Event("second", 120, "P9999Y", [8]));
        Assert.Equal("0-60:10 60-63:5 120-:8", await grid.PollAsync());

        events[0] = Event("first", 0, "PT2H", [12]);
        Assert.Equal("0-120:12 120-:8", await grid.PollAsync());

        events[0].With("intervalPeriod", """{"start":"0001-01-01","duration":"PT0S"}""");
        Assert.Equal("120-:8", await grid.PollAsync());

        events.Clear();
        Assert.Equal("", await grid.PollAsync());
        Assert.Empty(await grid.Site.AlertsAsync(OpenAdrPoller.UnreachableAlert));
    }

    [Fact]
    public async Task Now_stays_where_it_was_first_seen_and_a_poll_without_news_stores_nothing()
    {
        await using var grid = await OperatorSite.StartAsync();
        grid.Vtn.Events.Add(
            Event("e", 0, "", [10]).With("intervalPeriod", """{"start":"0001-01-01","duration":"PT1H"}""")
        );
        await grid.PollAsync();
        var stored = (await grid.Site.AllAsync<LimitRecord>()).Max(limit => limit.FeedRevision);

        grid.Restart();
        Assert.Equal("1-61:10 61-64:5", await grid.PollAsync());
        Assert.Equal(stored, (await grid.Site.AllAsync<LimitRecord>()).Max(limit => limit.FeedRevision));
    }

    [Theory]
    [InlineData("3.0.1", null)]
    [InlineData("3.1", null)]
    [InlineData("3.1", "/login")]
    public async Task A_token_is_kept_renewed_before_it_expires_and_replaced_when_it_is_refused(
        string version,
        string? tokenUrl
    )
    {
        await using var grid = await OperatorSite.StartAsync(version);
        grid.Vtn.TokenUrl = tokenUrl;
        grid.Vtn.Events.Add(Event("e", 0, "P9999Y", [10]));
        await grid.PollAsync();
        await grid.PollAsync(30);
        Assert.Equal(1, grid.Vtn.TokensIssued);

        await grid.PollAsync(31);
        Assert.Equal((2, 0), (grid.Vtn.TokensIssued, grid.Vtn.Refusals));

        grid.Vtn.RevokeToken();
        grid.Vtn.Events[0] = Event("e", 0, "P9999Y", [9]);
        Assert.Equal("0-:9", await grid.PollAsync());
        Assert.Equal((3, 1), (grid.Vtn.TokensIssued, grid.Vtn.Refusals));
    }

    [Theory]
    [InlineData("500")]
    [InlineData("401")]
    [InlineData("404")]
    [InlineData("204")]
    [InlineData("by hanging up")]
    [InlineData("with an empty body")]
    [InlineData("with a web page")]
    [InlineData("with an object")]
    [InlineData("with a redirect")]
    public async Task While_the_server_fails_its_limits_hold_and_the_fallback_fills_every_other_time(string how)
    {
        await using var grid = await OperatorSite.StartAsync();
        grid.Vtn.Events.AddRange(Event("first", 0, "PT1H", [10]), Event("second", 120, "PT1H", [8]));
        await grid.PollAsync();

        grid.Vtn.Fail(how, request => request.Path == "/vtn/events");
        Assert.Equal("0-60:10 60-120:5 120-180:8 180-:5", await grid.PollAsync());
        Assert.Single(await grid.Site.AlertsAsync(OpenAdrPoller.UnreachableAlert));
        Assert.DoesNotContain(grid.Vtn.Requests, request => request.Path == "/elsewhere");

        grid.Restart();
        Assert.Equal("120-180:8 180-:5", await grid.PollAsync(130));

        grid.Vtn.Fail("not at all");
        Assert.Equal("", await grid.PollAsync(60));
    }

    [Fact]
    public async Task A_passing_failure_is_retried_and_a_read_that_breaks_off_withdraws_nothing()
    {
        await using var grid = await OperatorSite.StartAsync("3.0.1");
        grid.Vtn.Events.AddRange(
            Enumerable.Range(0, 60).Select(index => Event($"e{index}", 0, "P9999Y", [100 - index]))
        );
        var failures = 0;
        grid.Vtn.Fail("503", _ => failures++ < 3);
        Assert.Equal("0-:41", await grid.PollAsync());

        grid.Vtn.Fail("503", request => request.Query["skip"] == "50");
        Assert.Equal("0-:41", await grid.PollAsync());
    }

    [Fact]
    public async Task The_fallback_holds_while_the_first_read_hangs()
    {
        await using var grid = await OperatorSite.StartAsync();
        var release = new TaskCompletionSource<IResult>();
        grid.Vtn.Mishap = _ => release.Task;
        var poll = grid.PollAsync();
        await Wait.UntilAsync(() => !grid.Vtn.Requests.IsEmpty);
        Assert.Equal("1-:5", await grid.LimitAsync("north"));

        release.SetResult(null);
        Assert.Equal("", await poll);
    }

    [Fact]
    public async Task A_wrong_secret_gives_the_fallback_and_an_alert_and_is_never_shown()
    {
        await using var grid = await OperatorSite.StartAsync();
        grid.Restart(secret: "mistyped");

        Assert.Equal(("1-:5", "1-:0"), (await grid.PollAsync(), await grid.LimitAsync("south")));
        var alert = Assert.Single(await grid.Site.AlertsAsync(OpenAdrPoller.UnreachableAlert));
        Assert.EndsWith("It answered 400 when asked for a token.", alert.Detail);
        Assert.DoesNotContain(grid.Site.Log, line => line.Contains("mistyped"));
    }

    [Fact]
    public async Task The_credentials_go_in_the_form_alone_and_follow_no_redirect()
    {
        await using var grid = await OperatorSite.StartAsync();
        await grid.PollAsync();
        Assert.Equal(
            $"client_id=ven|client_secret={LocalVtn.Secret}|grant_type=client_credentials|scope=read",
            grid.Vtn.TokenRequest
        );

        grid.Restart();
        grid.Vtn.Fail("with a redirect", request => request.Path == "/login");
        await grid.PollAsync();
        var alert = Assert.Single(await grid.Site.AlertsAsync(OpenAdrPoller.UnreachableAlert));
        Assert.EndsWith("It answered 302 when asked for a token.", alert.Detail);
        Assert.DoesNotContain(grid.Vtn.Requests, request => request.Path == "/elsewhere");
    }

    [Fact]
    public async Task The_secret_goes_to_no_token_server_that_is_not_a_web_address()
    {
        await using var grid = await OperatorSite.StartAsync();
        grid.Vtn.TokenUrl = $"ftp://{grid.Vtn.Url.Authority}/login";

        Assert.Equal("1-:5", await grid.PollAsync());
        Assert.Contains(
            "Set TokenUrl",
            Assert.Single(await grid.Site.AlertsAsync(OpenAdrPoller.UnreachableAlert)).Detail
        );
    }

    [Fact]
    public async Task Units_that_an_event_leaves_out_come_from_its_program()
    {
        await using var grid = await OperatorSite.StartAsync();
        grid.Vtn.Program = JsonNode.Parse(
            """
            {"payloadDescriptors":[{"payloadType":"PRICE","units":"KWH","currency":"SEK"},{"payloadType":"IMPORT_CAPACITY_LIMIT","units":"AMPS"}]}
            """
        );
        grid.Vtn.Events.Add(Event("amps", 0, "P9999Y", [63]).With("payloadDescriptors", """[{"payloadType":"GHG"}]"""));
        grid.Vtn.Events.Add(Event("price", 0, "PT1H", [0.5, -0.1], "PRICE").With("payloadDescriptors", "null"));

        Assert.Equal("0-:5", await grid.PollAsync());
        Assert.Contains("is not in KW", Assert.Single(await grid.Site.AlertsAsync(OpenAdrPoller.UnusableAlert)).Detail);
        Assert.Equal(
            ["0-60:500 SEK", "60-120:-100 SEK"],
            (await grid.Site.PricesAsync()).Select(price =>
                $"{Show(price.Start, price.End, price.Value)} {price.Currency}"
            )
        );
    }

    [Fact]
    public async Task A_feeder_that_leaves_the_map_loses_its_limit_and_one_that_is_unknown_is_reported()
    {
        await using var grid = await OperatorSite.StartAsync();
        grid.Vtn.Events.Add(Event("e", 0, "P9999Y", [10]));
        await grid.PollAsync();
        grid.Targets[0] = new() { FeederId = "nroth", FallbackKw = 5 };

        Assert.Equal("", await grid.PollAsync());
        Assert.Equal("nroth", Assert.Single(await grid.Site.AlertsAsync(OpenAdrPoller.UnusableAlert)).FeederId);
    }

    [Fact]
    public async Task Of_two_processes_one_polls_in_each_interval()
    {
        await using var grid = await OperatorSite.StartAsync();
        using var other = grid.NewPoller();
        await grid.PollAsync();

        Assert.False(await other.TakeTurnAsync(TestContext.Current.CancellationToken));
        Assert.Equal(1, grid.Vtn.TokensIssued);
    }
}
