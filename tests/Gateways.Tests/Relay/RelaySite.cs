using Aggregator.Contracts;

namespace Aggregator.Gateways.Tests;

/// <summary>The service, and one back office under three names. Only <c>slow</c> is ever given up on.</summary>
public sealed class RelaySite : IAsyncLifetime
{
    public const string SharedPassword = "for-all-chargers";

    internal LocalBackOffice BackOffice { get; } = new();

    internal Site Site { get; private set; }

    internal (string Name, string Value)[] Settings =>
        [
            ("Ocpp:AllowedTags:0", "NOT-ASKED"),
            ("Ocpp:Upstreams:billing:Url", BackOffice.Url),
            ("Ocpp:Upstreams:billing:AnswerTimeout", "00:01:00"),
            ("Ocpp:Upstreams:slow:Url", BackOffice.Url),
            ("Ocpp:Upstreams:slow:AnswerTimeout", "00:00:00.2"),
            ("Ocpp:Upstreams:locked:Url", BackOffice.Url),
            ("Ocpp:Upstreams:locked:Password", SharedPassword),
            ("Ocpp:Upstreams:locked:Passwords:special", "for-one-charger"),
        ];

    internal static Task RegisterAsync(Site site, string id, string upstream) =>
        site.SubmitAsync(
            new FeederRegistered
            {
                OccurredAt = DateTimeOffset.UtcNow,
                FeederId = id,
                MaxKw = 100,
            },
            new ChargerRegistered
            {
                OccurredAt = DateTimeOffset.UtcNow,
                ChargerId = id,
                FeederId = id,
                MaxPowerKw = 11,
                Upstream = upstream,
            }
        );

    public async ValueTask InitializeAsync()
    {
        await BackOffice.StartAsync();
        Site = await Site.StartAsync(Settings);
    }

    public async ValueTask DisposeAsync()
    {
        await Site.DisposeAsync();
        await BackOffice.DisposeAsync();
    }

    internal async Task<TestCharger> ConnectAsync(TestCharger charger, string upstream = "billing")
    {
        await RegisterAsync(Site, charger.Id, upstream);
        return await charger.ConnectAsync(Site.Url);
    }

    /// <summary>Waits for an alert about a charger, and gives its detail.</summary>
    internal async Task<string> AlertAsync(string kind, string chargerId)
    {
        string detail = null;
        await Wait.UntilAsync(async () =>
        {
            detail = (await Site.AlertsAsync(kind)).Find(alert => alert.FeederId == chargerId)?.Detail;
            return detail is not null;
        });
        return detail;
    }
}
