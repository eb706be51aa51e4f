using System.Collections.Concurrent;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Host.Service;
using Aggregator.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Aggregator.Gateways.Tests;

/// <summary>The embedded service, in this process and on a free loopback port.</summary>
public sealed class Site : IAsyncLifetime
{
    private readonly TempFolder data = new();
    private WebApplication app;

    internal Dictionary<string, string> Settings { get; } = [];

    internal ConcurrentQueue<string> Log { get; } = [];

    /// <summary>Replaces the real clock, if set before the start.</summary>
    internal TimeProvider Clock { get; init; } = TimeProvider.System;

    internal string Data => data.Path;

    internal Uri Url => new(app.Urls.First());

    internal IServiceProvider Services => app.Services;

    internal static async Task<Site> StartAsync(params (string Name, string Value)[] settings)
    {
        var site = new Site();
        Array.ForEach(settings, setting => site.Settings[setting.Name] = setting.Value);
        await site.InitializeAsync();
        return site;
    }

    public async ValueTask InitializeAsync()
    {
        (Settings["Urls"], Settings["Data"]) = ("http://127.0.0.1:0", data.Path);
        app = await AggregatorService.BuildAsync(
            Settings,
            builder => builder.Logging.ClearProviders().AddProvider(new LogLines(Log)).Services.AddSingleton(Clock),
            onlyGiven: true
        );
        await app.StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
        data.Dispose();
    }

    internal async Task SubmitAsync(params InboundMessage[] messages) =>
        Assert.Empty(await Services.GetRequiredService<IInbox>().SubmitAsync(messages, null, CancellationToken.None));

    /// <summary>Registers a charger on a feeder of its own, which has the same name.</summary>
    internal Task RegisterAsync(string id, double maxPowerKw = 11, double? fallbackKw = null) =>
        SubmitAsync(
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
                MaxPowerKw = maxPowerKw,
                FallbackKw = fallbackKw,
            }
        );

    /// <summary>Makes a charger's cars want all they can get for the next hour.</summary>
    internal async Task HurryAsync(string chargerId) =>
        await SubmitAsync([
            .. (await SessionsAsync(chargerId)).Select(session => new SessionUpdated
            {
                OccurredAt = DateTimeOffset.UtcNow,
                SessionId = session.SessionId,
                Departure = DateTimeOffset.UtcNow.AddHours(1),
                MinEnergyKwh = 50,
            }),
        ]);

    internal async Task<List<SessionRecord>> SessionsAsync(string chargerId) =>
        (await AllAsync<SessionRecord>()).FindAll(session => session.ChargerId == chargerId);

    internal async Task<List<SeriesPeriod>> PricesAsync() =>
        [
            .. (await AllAsync<SeriesPeriod>())
                .Where(period => period.Kind == SeriesKind.Price)
                .OrderBy(period => period.Start),
        ];

    internal async Task<List<AlertRecord>> AlertsAsync(string kind) =>
        (await AllAsync<AlertRecord>()).FindAll(alert => alert.Kind == kind);

    internal async Task<List<T>> AllAsync<T>()
        where T : class
    {
        await using var db = Services.GetRequiredService<Database>().Open();
        return await db.Set<T>().AsNoTracking().ToListAsync();
    }
}
