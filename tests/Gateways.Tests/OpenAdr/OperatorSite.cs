using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Gateways.OpenAdr;
using Aggregator.Gateways.Polling;
using Microsoft.Extensions.DependencyInjection;

namespace Aggregator.Gateways.Tests;

/// <summary>A service with the feeders north and south, an operator's server, and a client between them that polls when told to.</summary>
internal sealed class OperatorSite : IAsyncDisposable
{
    private readonly SetClock clock = new(PaperCharger.Noon);
    private OpenAdrPoller poller;

    private OperatorSite(string version) =>
        (Site, Vtn) = (new() { Clock = clock, Settings = { ["Roles"] = "ingest" } }, new(clock) { Version = version });

    public Site Site { get; }

    public LocalVtn Vtn { get; }

    public List<TargetMapping> Targets { get; } =
    [
        new()
        {
            Target = "N",
            FeederId = "north",
            FallbackKw = 5,
        },
        new()
        {
            Target = "S",
            Type = "POWER_SERVICE_LOCATION",
            FeederId = "south",
            FallbackKw = 0,
        },
    ];

    public static async Task<OperatorSite> StartAsync(string version = "3.1")
    {
        var grid = new OperatorSite(version);
        await Task.WhenAll(grid.Site.InitializeAsync().AsTask(), grid.Vtn.StartAsync());
        await grid.Site.SubmitAsync([
            .. grid.Targets.Select(target => new FeederRegistered
            {
                OccurredAt = PaperCharger.Noon,
                FeederId = target.FeederId,
            }),
        ]);
        grid.Restart();
        return grid;
    }

    /// <summary>A client with nothing in memory, as another process would have.</summary>
    public OpenAdrPoller NewPoller(string secret = LocalVtn.Secret) =>
        new(
            "dso",
            new()
            {
                Url = new(Vtn.Url, "/vtn"),
                Version = Vtn.Version,
                ClientId = "ven",
                ClientSecret = secret,
                Scope = "read",
                ProgramId = "p",
                PollInterval = TimeSpan.FromSeconds(0.1),
                Targets = Targets,
                PriceZone = "default",
            },
            Site.Services.GetRequiredService<PollServices>()
        );

    public void Restart(string secret = LocalVtn.Secret)
    {
        poller?.Dispose();
        poller = NewPoller(secret);
    }

    /// <summary>Lets time pass, polls, and gives the north feeder's limit.</summary>
    public async Task<string> PollAsync(double afterMinutes = 1)
    {
        clock.Advance(TimeSpan.FromMinutes(afterMinutes));
        Assert.True(await poller.TakeTurnAsync(CancellationToken.None));
        return await LimitAsync("north");
    }

    public async Task<string> LimitAsync(string feederId) =>
        Events.Show(
            (await Site.AllAsync<LimitRecord>())
                .Find(limit => limit.FeederId == feederId && limit.LimitId == "openadr:dso")
                ?.Periods
                ?? []
        );

    public async ValueTask DisposeAsync()
    {
        poller.Dispose();
        await Site.DisposeAsync();
        await Vtn.DisposeAsync();
    }
}
