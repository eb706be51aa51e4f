using System.Text.Json;
using Aggregator.Domain;

namespace Aggregator.Ingest.Tests;

/// <summary>Valid messages to vary, all stamped <see cref="Now"/>, where the tests' clock stands.</summary>
internal static class Samples
{
    public static readonly DateTimeOffset Now = new(2026, 1, 15, 12, 0, 0, TimeSpan.Zero);

    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static FeederRegistered Feeder(string id = "street", double? maxKw = 50, string parentId = null) =>
        new()
        {
            OccurredAt = Now,
            FeederId = id,
            MaxKw = maxKw,
            ParentId = parentId,
        };

    public static SessionStarted Start(string id = "car", string chargerId = "charger", string feederId = "street") =>
        new()
        {
            OccurredAt = Now,
            SessionId = id,
            ChargerId = chargerId,
            FeederId = feederId,
            MaxPowerKw = 11,
            Departure = Now.AddHours(4),
            MinEnergyKwh = 10,
        };

    public static SessionUpdated Update(string id = "car", int minute = 1) =>
        new() { OccurredAt = Now.AddMinutes(minute), SessionId = id };

    public static SessionEnded End(string id = "car") => new() { OccurredAt = Now.AddMinutes(5), SessionId = id };

    public static FeederLimitUpdated Limit(double maxKw, string feederId = "street") =>
        new()
        {
            OccurredAt = Now,
            FeederId = feederId,
            Periods = [new() { Start = Now, MaxKw = maxKw }],
        };

    public static PricesPublished Prices(params (int FromHour, int ToHour, double Price)[] periods) =>
        new()
        {
            OccurredAt = Now,
            Periods =
            [
                .. periods.Select(period => new MarketPricePeriod
                {
                    Start = Now.AddHours(period.FromHour),
                    End = Now.AddHours(period.ToHour),
                    PricePerMwh = period.Price,
                }),
            ],
        };

    public static string Json(object value) => JsonSerializer.Serialize(value, WireJson.Options);
}
