using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using Aggregator.Host.Service;
using Aggregator.Ingest;
using Aggregator.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;

namespace Aggregator.Service.Tests;

/// <summary>The service within the test's process, on a clock that stands at <see cref="Samples.Now"/>.</summary>
internal sealed class TestService(WebApplication app, TempFolder folder, string broker) : IAsyncDisposable
{
    /// <summary>No planning, for tests of the way in.</summary>
    public static readonly (string, string) InboundOnly = ("Roles", "ingest,api");

    public HttpClient Http { get; } = new() { BaseAddress = new(app.Urls.First()), Timeout = Wait.Patience };

    public IServiceProvider Services => app.Services;

    public Database Database => Services.GetRequiredService<Database>();

    public FakeTimeProvider Clock => (FakeTimeProvider)Services.GetRequiredService<TimeProvider>();

    public string Broker => broker;

    /// <summary>Starts it, and waits until it is ready.</summary>
    public static async Task<TestService> StartAsync(params (string Name, string Value)[] settings)
    {
        var service = await LaunchAsync(settings);
        await Wait.UntilAsync(service.IsReadyAsync);
        return service;
    }

    public static async Task<TestService> StartOnServersAsync(params (string Name, string Value)[] settings)
    {
        var (database, broker) = (PostgresServer.SharedDatabaseAsync(), RabbitMqServer.SharedVirtualHostAsync());
        return await StartAsync([("Database", await database), ("Broker", await broker), .. settings]);
    }

    public static Task<TestService> LaunchAsync(params (string Name, string Value)[] settings) =>
        LaunchAsync(_ => { }, settings);

    public static async Task<TestService> LaunchAsync(
        Action<IServiceCollection> replace,
        params (string Name, string Value)[] settings
    )
    {
        var folder = new TempFolder();
        Dictionary<string, string> given = new()
        {
            ["Urls"] = "http://127.0.0.1:0",
            ["Data"] = folder.Path,
            ["Reserve"] = "0",
        };

        // Silent, unless a level such as Debug is asked for.
        foreach (var category in new[] { "Default", "Microsoft", "Microsoft.Hosting.Lifetime", "MassTransit" })
        {
            given[$"Logging:LogLevel:{category}"] = Environment.GetEnvironmentVariable("AGGREGATOR_TEST_LOG") ?? "None";
        }

        Array.ForEach(settings, setting => given[setting.Name] = setting.Value);
        var app = await AggregatorService.BuildAsync(
            given,
            builder => replace(builder.Services.AddSingleton<TimeProvider>(new FakeTimeProvider(Now))),
            onlyGiven: true,
            Cancel
        );
        await app.StartAsync(Cancel);
        return new(app, folder, given.GetValueOrDefault("Broker"));
    }

    /// <summary>What is logged from now on, at the levels that the settings turn on.</summary>
    public ConcurrentQueue<string> RecordLog()
    {
        ConcurrentQueue<string> lines = new();
        Services.GetRequiredService<ILoggerFactory>().AddProvider(new LogLines(lines));
        return lines;
    }

    public async Task<bool> IsReadyAsync() => await StatusAsync("/health/ready") == HttpStatusCode.OK;

    public Task<JsonNode> GetAsync(string path) => Http.GetFromJsonAsync<JsonNode>(path, Cancel);

    public async Task<HttpStatusCode> StatusAsync(string path, string key = null) =>
        (await SendAsync(new(HttpMethod.Get, path), key)).StatusCode;

    public async Task<HttpStatusCode> PostAsync(InboundMessage message, string key = null) =>
        (await PostAsync(MessageKind.Of(message).Name, Json(message), key)).StatusCode;

    public Task<HttpResponseMessage> PostAsync(string name, string body, string key = null) =>
        SendAsync(
            new(HttpMethod.Post, $"/v1/messages/{name}")
            {
                Content = new StringContent(body, Encoding.UTF8, "application/json"),
            },
            key
        );

    public Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, string key = null)
    {
        request.Headers.Authorization = key is null ? null : new("Bearer", key);
        return Http.SendAsync(request, Cancel);
    }

    public async Task<List<TRow>> RowsAsync<TRow>()
        where TRow : class
    {
        await using var db = Database.Open();
        return await db.Set<TRow>().ToListAsync(Cancel);
    }

    public async Task<string> AddKeyAsync(KeyRole role, string chargerId = null)
    {
        var (key, secret) = AccessKey.Create(role, chargerId, Now);
        await using var db = Database.Open();
        db.Add(key);
        await db.SaveChangesAsync(Cancel);
        return secret;
    }

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await app.StopAsync();
        await app.DisposeAsync();
        folder.Dispose();
    }
}
