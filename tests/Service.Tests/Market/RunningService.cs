using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Aggregator.Domain;
using Aggregator.Host.Service;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Aggregator.Service.Tests;

/// <summary>The whole service in this process, on a clock that moves only when told, and a market team's view of it.</summary>
internal sealed class RunningService(WebApplication app, FakeTimeProvider clock) : IAsyncDisposable
{
    public HttpClient Http { get; } = new() { BaseAddress = new(app.Urls.First()), Timeout = Wait.Patience };

    public FakeTimeProvider Clock => clock;

    public static async Task<RunningService> StartAsync(DateTimeOffset now, Dictionary<string, string> settings)
    {
        var clock = new FakeTimeProvider(now);
        Dictionary<string, string> given = new(settings)
        {
            ["Urls"] = "http://127.0.0.1:0",
            ["Logging:LogLevel:Default"] = "Warning",
            ["Logging:LogLevel:Microsoft.Hosting.Lifetime"] = "Warning",
            ["Market:Profiles"] = "3",
        };
        var app = await AggregatorService.BuildAsync(
            given,
            builder => builder.Services.AddSingleton<TimeProvider>(clock),
            onlyGiven: true
        );
        await app.StartAsync();
        var service = new RunningService(app, clock);
        await Wait.UntilAsync(async () => await service.StatusAsync("/health/ready") == HttpStatusCode.OK);
        return service;
    }

    public async Task SendAsync(string name, params object[] messages)
    {
        using var response = await Http.PostAsJsonAsync($"/v1/messages/{name}", messages);
        Assert.True(response.IsSuccessStatusCode, await response.Content.ReadAsStringAsync());
    }

    public Task PlugInAsync(string id, string feederId, double kw, double kwh, DateTimeOffset departure) =>
        SendAsync(
            "session-started",
            new
            {
                occurredAt = clock.GetUtcNow(),
                sessionId = id,
                chargerId = id,
                feederId,
                maxPowerKw = kw,
                minEnergyKwh = kwh,
                departure,
            }
        );

    public async Task<HttpStatusCode> StatusAsync(string path)
    {
        using var response = await Http.GetAsync(path);
        return response.StatusCode;
    }

    /// <summary>Asks until the path answers with something that meets the condition.</summary>
    public async Task<T> AwaitAsync<T>(string path, Func<T, bool> condition = null)
    {
        var answer = default(T);
        await Wait.UntilAsync(
            async () =>
                await StatusAsync(path) == HttpStatusCode.OK
                && (answer = await Http.GetFromJsonAsync<T>(path, WireJson.Options)) is not null
                && condition?.Invoke(answer) != false,
            path
        );
        return answer;
    }

    public Task<BidPublished> BidAsync(string query = "", Func<BidPublished, bool> condition = null) =>
        AwaitAsync($"/v1/bids/latest{query}", condition);

    public async Task<(HttpStatusCode Status, JsonNode Answer)> CheckAsync(object question)
    {
        using var response = await Http.PostAsJsonAsync("/v1/flexibility/check", question);
        return (response.StatusCode, await response.Content.ReadFromJsonAsync<JsonNode>());
    }

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await app.StopAsync();
        await app.DisposeAsync();
    }
}
