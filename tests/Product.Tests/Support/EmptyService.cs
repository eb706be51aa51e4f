using Aggregator.Host.Service;
using Microsoft.AspNetCore.Builder;

namespace Aggregator.Product.Tests;

/// <summary>A service of one test's own, within the test's process.</summary>
internal sealed class EmptyService(WebApplication app, TempFolder data) : IAsyncDisposable
{
    public Api Api { get; } = new(app.Urls.First());

    public string Data => data.Path;

    public static async Task<EmptyService> StartAsync(string database = null, string broker = null)
    {
        var data = new TempFolder();
        var settings = new Dictionary<string, string>
        {
            ["Urls"] = "http://127.0.0.1:0",
            ["Data"] = data.Path,
            ["Database"] = database,
            ["Broker"] = broker,
            ["Logging:LogLevel:Default"] = "Error",
            ["Logging:LogLevel:Microsoft.Hosting.Lifetime"] = "Error",
        };
        var app = await AggregatorService.BuildAsync(settings, onlyGiven: true);
        await app.StartAsync();
        var service = new EmptyService(app, data);
        await Wait.UntilAsync(async () => (await service.Api.SendAsync("/health/ready")).IsSuccessStatusCode);
        return service;
    }

    public Task AddFeederAsync(string feederId, double? maxKw, string parentId = null) =>
        Api.PostAsync(
            "feeder-registered",
            new
            {
                occurredAt = DateTimeOffset.UtcNow,
                feederId,
                parentId,
                maxKw,
            }
        );

    /// <summary>A car that wants 40 kWh within 8 hours, at up to 11 kW.</summary>
    public Task PlugInAsync(string sessionId, string feederId)
    {
        var now = DateTimeOffset.UtcNow;
        return Api.PostAsync(
            "session-started",
            new
            {
                occurredAt = now,
                sessionId,
                chargerId = sessionId,
                feederId,
                maxPowerKw = 11,
                departure = now.AddHours(8),
                minEnergyKwh = 40,
            }
        );
    }

    public Task StopAsync() => app.StopAsync();

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
        data.Dispose();
    }
}
