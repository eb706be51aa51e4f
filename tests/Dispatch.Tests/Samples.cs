using System.Net;
using System.Net.Http.Json;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Ingest;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Dispatch.Tests;

/// <summary>Messages and look-ups for the tests that run in real time.</summary>
internal static class Samples
{
    public static DateTimeOffset Now => TimeProvider.System.GetUtcNow();

    public static FeederRegistered Feeder(string id, double maxKw, string? parentId = null) =>
        new()
        {
            OccurredAt = Now,
            FeederId = id,
            ParentId = parentId,
            MaxKw = maxKw,
        };

    public static FeederLimitUpdated Limit(string feederId, double maxKw) =>
        new()
        {
            OccurredAt = Now,
            FeederId = feederId,
            LimitId = "cut",
            Periods = [new() { Start = Now.AddHours(-1), MaxKw = maxKw }],
        };

    /// <summary>It wants all that its 11 kW can give, so its setpoint shows how much room it has.</summary>
    public static SessionStarted Car(string id, string feederId) =>
        new()
        {
            OccurredAt = Now,
            SessionId = id,
            ChargerId = id,
            FeederId = feederId,
            MaxPowerKw = 11,
            MinEnergyKwh = 40,
            Departure = Now.AddHours(3),
        };

    public static async Task SendAsync(this HttpClient http, params InboundMessage[] messages)
    {
        foreach (var kind in messages.GroupBy(MessageKind.Of))
        {
            using var response = await http.PostAsJsonAsync(
                $"/v1/messages/{kind.Key.Name}",
                kind.ToArray<object>(),
                WireJson.Options
            );
            Assert.Equal(HttpStatusCode.Accepted, response.EnsureSuccessStatusCode().StatusCode);
        }
    }

    public static async Task<List<TRow>> AllAsync<TRow>(this Database database)
        where TRow : class
    {
        await using var db = database.Open();
        return await db.Set<TRow>().AsNoTracking().ToListAsync();
    }

    /// <summary>Waits until the published setpoint of a session has this power an hour from now.</summary>
    public static Task UntilChargingAsync(this Database database, string sessionId, double kw) =>
        TestSupport.Wait.UntilAsync(
            async () =>
                (await database.AllAsync<DeliveryRow>()).Exists(row =>
                    row.SessionId == sessionId
                    && row.IsPublished
                    && Math.Abs(row.Latest.At(Now.AddHours(1)).Kilowatts - kw) < 0.01
                ),
            $"{sessionId} charges at {kw} kW"
        );
}
