using Aggregator.Gateways.Entsoe;
using Aggregator.Gateways.Polling;
using Aggregator.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using static Aggregator.Gateways.Tests.LocalEntsoe;
using static Aggregator.Gateways.Tests.PaperCharger;

namespace Aggregator.Gateways.Tests;

/// <summary>The price poller against a local server. Stored prices are shown as minutes after noon and a price.</summary>
public sealed class EntsoeTests : IAsyncLifetime
{
    private readonly SetClock clock = new(Noon);
    private readonly LocalEntsoe server = new();
    private readonly Site site;

    public EntsoeTests() =>
        site = new() { Clock = clock, Settings = { ["Roles"] = "ingest", ["Logging:LogLevel:Default"] = "Trace" } };

    public async ValueTask InitializeAsync() =>
        await Task.WhenAll(site.InitializeAsync().AsTask(), server.StartAsync());

    public async ValueTask DisposeAsync()
    {
        await site.DisposeAsync();
        await server.DisposeAsync();
    }

    [Fact]
    public async Task It_asks_for_the_zones_day_ahead_prices_around_today_and_stores_them_once()
    {
        server.Document = Prices(Series(null, Period(Noon, 2, 60, (1, 50), (2, 60))));
        Assert.Equal("0-60:50 60-120:60", await PollAsync());
        var stored = await site.PricesAsync();

        await PollAsync();
        Assert.Equal(stored, await site.PricesAsync());
        Assert.Equal(("de", "EUR"), (stored[0].OwnerId, stored[0].Currency));
        Assert.Equal(
            $"documentType=A44 in_Domain={Area} out_Domain={Area} periodStart=202603010000 periodEnd=202603050000 securityToken={Token}",
            string.Join(' ', server.Requests.First().Query.Select(field => $"{field.Key}={field.Value}"))
        );
    }

    [Fact]
    public async Task A_price_repeats_to_the_next_position_at_its_periods_own_resolution_and_never_into_another_period()
    {
        server.Document = Prices(
            Series(null, Period(Noon, 2, 15, (1, 10), (5, 20)), Period(Noon.AddHours(3), 3, 60, (2, 30)))
        );

        Assert.Equal("0-60:10 60-120:20 240-360:30", await PollAsync());
    }

    [Fact]
    public async Task Two_auctions_are_never_mixed_and_the_second_only_stands_in_as_provisional()
    {
        var main = Series(1, Period(Noon, 1, 15, (1, 65.83), (2, 62.1), (3, 55.9)));
        var secondary = Series(2, Period(Noon, 1, 15, (1, 64.8), (2, 62.74), (3, 50)));
        server.Document = Prices(secondary);
        Assert.Equal("0-15:64.8 15-30:62.74 30-60:50", await PollAsync());
        Assert.Single(await site.AlertsAsync(EntsoePoller.ProvisionalAlert));

        foreach (var document in new[] { Prices(secondary, main), Prices(secondary), Prices(main, secondary) })
        {
            server.Document = document;
            Assert.Equal("0-15:65.83 15-30:62.1 30-60:55.9", await PollAsync());
        }
    }

    [Theory]
    [InlineData("2024-03-31T00:00+01:00", 92)]
    [InlineData("2024-10-27T00:00+02:00", 100)]
    [InlineData("2024-06-01T01:00+03:00", 96)]
    public async Task A_market_day_has_the_quarters_that_the_clocks_give_it(string firstQuarter, int quarters)
    {
        var start = DateTimeOffset.Parse(firstQuarter, null);
        clock.Advance(start - Noon);
        server.Document = Prices(
            Series(
                null,
                Period(
                    start,
                    quarters / 4,
                    15,
                    [.. Enumerable.Range(1, quarters).Select(position => (position, (double)position))]
                )
            )
        );
        await PollAsync();

        Assert.Equal(
            Enumerable
                .Range(1, quarters)
                .Select(position =>
                    (start.AddMinutes(15 * (position - 1)), start.AddMinutes(15 * position), (double)position)
                ),
            (await site.PricesAsync()).Select(price => (price.Start, price.End, price.Value))
        );
    }

    [Fact]
    public async Task Zero_and_negative_prices_are_prices()
    {
        server.Document = Prices(Series(null, Period(Noon, 4, 60, (1, 5), (2, 0), (4, -400))));

        Assert.Equal("0-60:5 60-180:0 180-240:-400", await PollAsync());
    }

    [Theory]
    [InlineData(200)]
    [InlineData(400)]
    public async Task No_data_keeps_the_stored_prices_and_is_reported_without_the_token(int status)
    {
        server.Document = Prices(Series(null, Period(Noon, 1, 60, (1, 50))));
        await PollAsync();
        (server.Status, server.Document) = (
            status,
            Acknowledgement($"No matching data found for {Token}, sent as {Uri.EscapeDataString(Token)}")
        );

        Assert.Equal("0-60:50", await PollAsync());
        Assert.Equal(
            "ENTSO-E gave no prices for zone de. No matching data found for (token), sent as (token) (code 999)",
            Assert.Single(await site.AlertsAsync(EntsoePoller.UnavailableAlert)).Detail
        );
        Assert.DoesNotContain(site.Log, line => line.Contains("0f3a"));
    }

    [Theory]
    [InlineData("503", 4, "answered 503")]
    [InlineData("429", 4, "answered 429")]
    [InlineData("401", 1, "Check Entsoe:Token")]
    [InlineData("by hanging up", 4, "sending the request")]
    [InlineData("with an empty body", 1, "Root element is missing")]
    [InlineData("with a web page", 1, "not an ENTSO-E price document")]
    [InlineData("with a redirect", 1, "answered 302")]
    public async Task A_failure_is_retried_if_it_may_pass_and_then_reported_without_the_token(
        string how,
        int attempts,
        string reason
    )
    {
        server.Fail(how);

        Assert.Equal("", await PollAsync());
        Assert.Equal(attempts, server.Requests.Count);
        Assert.Contains(reason, Assert.Single(await site.AlertsAsync(EntsoePoller.UnavailableAlert)).Detail);
        Assert.Contains(site.Log, line => line.Contains(reason));
        Assert.DoesNotContain(site.Log, line => line.Contains("0f3a"));
    }

    [Fact]
    public async Task A_retry_that_succeeds_raises_no_alert()
    {
        server.Document = Prices(Series(null, Period(Noon, 1, 60, (1, 50))));
        server.Fail("500", _ => server.Requests.Count <= 2);

        Assert.Equal("0-60:50", await PollAsync());
        Assert.Empty(await site.AlertsAsync(EntsoePoller.UnavailableAlert));
    }

    [Fact]
    public async Task An_answer_that_takes_a_minute_and_a_half_is_waited_for()
    {
        server.Document = Prices(Series(null, Period(Noon, 1, 60, (1, 50))));
        var release = new TaskCompletionSource<IResult>();
        server.Mishap = _ => release.Task;
        var timers = new FakeTimeProvider(Noon);
        var poll = PollAsync(timers);
        await Wait.UntilAsync(() => !server.Requests.IsEmpty);

        timers.Advance(TimeSpan.FromSeconds(90));
        release.SetResult(null);

        Assert.Equal("0-60:50", await poll.WaitAsync(Wait.Patience, TestContext.Current.CancellationToken));
        Assert.Single(server.Requests);
    }

    [Fact]
    public async Task Prices_that_were_rejected_are_reported_and_offered_again()
    {
        var cancel = TestContext.Current.CancellationToken;
        server.Document = Prices(Series(null, Period(Noon, 1, 60, (1, 50))));
        await using var db = site.Services.GetRequiredService<Database>().Open();
        await db.Database.ExecuteSqlRawAsync(
            "CREATE TRIGGER refuse BEFORE INSERT ON series_periods BEGIN SELECT RAISE(ABORT, 'no'); END",
            cancel
        );
        Assert.Equal("", await PollAsync());
        Assert.Contains("rejected", Assert.Single(await site.AlertsAsync(EntsoePoller.UnavailableAlert)).Detail);

        await db.Database.ExecuteSqlRawAsync("DROP TRIGGER refuse", cancel);
        Assert.Equal("0-60:50", await PollAsync());
    }

    private async Task<string> PollAsync(TimeProvider? time = null)
    {
        EntsoeSettings settings = new()
        {
            Token = Token,
            Url = server.Url,
            Zones = { ["de"] = Area },
            PollInterval = TimeSpan.FromSeconds(0.1),
        };
        var services = site.Services.GetRequiredService<PollServices>() with { Time = time ?? clock };
        using var poller = new EntsoePoller("de", settings, services);
        clock.Advance(TimeSpan.FromMinutes(1));
        Assert.True(await poller.TakeTurnAsync(TestContext.Current.CancellationToken));
        return string.Join(
            ' ',
            (await site.PricesAsync()).Select(price => Events.Show(price.Start, price.End, price.Value))
        );
    }
}
