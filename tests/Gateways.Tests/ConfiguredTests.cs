using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Gateways.Entsoe;
using Aggregator.Gateways.OpenAdr;
using Aggregator.Host.Service;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using static Aggregator.Gateways.Tests.LocalEntsoe;

namespace Aggregator.Gateways.Tests;

/// <summary>The gateways as an operator sets them up.</summary>
public sealed class ConfiguredTests
{
    [Fact]
    public async Task Nothing_is_polled_until_it_is_configured()
    {
        await using var site = await Site.StartAsync();

        Assert.DoesNotContain(site.Services.GetServices<IHostedService>(), service =>
            service is OpenAdrPoller or EntsoePoller
        );
    }

    [Fact]
    public async Task A_car_charges_at_the_lowest_polled_price_within_the_polled_limit_and_stops_at_its_target()
    {
        var now = DateTimeOffset.UtcNow;
        var hour = now.Floor(TimeSpan.FromHours(1));
        await using var vtn = new LocalVtn(TimeProvider.System)
        {
            Events = { Events.Event("e", (hour - PaperCharger.Noon).TotalMinutes, "P9999Y", [6.9]) },
        };
        await using var entsoe = new LocalEntsoe
        {
            Document = Prices(Series(null, Period(hour, 8, 60, (1, 0), (4, -400), (5, -100), (6, 0)))),
        };
        await Task.WhenAll(vtn.StartAsync(), entsoe.StartAsync());
        await using var site = await Site.StartAsync(
            ("Reserve", "0"),
            ("OpenAdr:dso:Url", $"{vtn.Url}vtn"),
            ("OpenAdr:dso:ClientId", "ven"),
            ("OpenAdr:dso:ClientSecret", LocalVtn.Secret),
            ("OpenAdr:dso:Targets:0:FeederId", "polled"),
            ("OpenAdr:dso:Targets:0:FallbackKw", "0"),
            ("Entsoe:Url", $"{entsoe.Url}"),
            ("Entsoe:Token", Token),
            ("Entsoe:Zones:default", Area)
        );
        await site.RegisterAsync("polled");
        await using var charger = await new TestCharger("polled").ConnectAsync(site.Url);
        await charger.StartAsync();
        var sessionId = Assert.Single(await site.SessionsAsync("polled")).SessionId;
        await site.SubmitAsync(
            new SessionUpdated
            {
                OccurredAt = DateTimeOffset.UtcNow,
                SessionId = sessionId,
                Departure = hour.AddHours(8),
                MinEnergyKwh = 6.9,
            }
        );

        await Wait.UntilAsync(() =>
            charger.Profiles("TxProfile") is [.., var last]
            && last["chargingSchedule"] is var schedule
            && schedule["chargingSchedulePeriod"]
                .AsArray()
                .Skip(1)
                .Select(step =>
                    (
                        ((DateTimeOffset)schedule["startSchedule"]).AddSeconds((int)step["startPeriod"]),
                        (decimal)step["limit"]
                    )
                )
                .SequenceEqual([(hour.AddHours(3), 10), (hour.AddHours(4), 0)])
        );
    }

    [Theory]
    [InlineData("Ocpp:AllowedTags", "04AB", "Ocpp:AllowedTags")]
    [InlineData("Ocpp:Volts", "23", "Ocpp:Volts must be")]
    [InlineData("Ocpp:Chargers:0:Unit", "kW", "Ocpp")]
    [InlineData("Ocpp:StackLevle", "1", "StackLevle")]
    [InlineData("Ocpp:Upstreams:billing:Url", "ws://billing.invalid/", "Ocpp:Upstreams:billing:Url must be a wss")]
    [InlineData("Ocpp:Upstreams:billing:Url", "wss://cp:key@127.0.0.1/", "billing:Url must hold no user")]
    [InlineData("Ocpp:Upstreams:billing:Password", "key", "Ocpp:Upstreams:billing:Url must be")]
    [InlineData("OpenAdr:dso:Url", "ftp://127.0.0.1/", "OpenAdr:dso:Url must be an https address")]
    [InlineData("OpenAdr:dso:Version", "2.0b", "OpenAdr:dso:Version must be")]
    [InlineData("OpenAdr:dso:Targets:0:FeederId", "north", "must each have a FallbackKw")]
    [InlineData("OpenAdr:Url", "https://127.0.0.1/", "under a name")]
    [InlineData("Entsoe:Token", "t", "Entsoe:Zones must name")]
    [InlineData("Entsoe:Zones:default", "NL", "EIC code of 16")]
    public async Task A_wrong_setting_stops_the_start_and_is_named(string name, string value, string expected)
    {
        using var data = new TempFolder();
        Dictionary<string, string> settings = new() { ["Data"] = data.Path, [name] = value };

        var error = await Assert.ThrowsAsync<UsageException>(() =>
            AggregatorService.BuildAsync(settings, onlyGiven: true, cancellation: TestContext.Current.CancellationToken)
        );
        Assert.Contains(expected, error.Message);
    }
}
