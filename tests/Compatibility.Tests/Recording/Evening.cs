using System.Net;
using System.Text;

namespace Aggregator.Compatibility.Tests;

/// <summary>Ten minutes at a small site, in which every inbound message and every field of it is sent.</summary>
internal static class Evening
{
    public const string Zone = "NO1";
    public const string OcppCharger = "cp-1";
    public const int MeterStartWh = 120_000;

    /// <summary>A bid with two profiles keeps the recordings small.</summary>
    public const string Settings = """{ "Market": { "Profiles": 2 } }""";

    public static readonly DateTimeOffset Start = new(2026, 1, 15, 17, 0, 0, TimeSpan.Zero);
    public static readonly DateTimeOffset End = Start.AddMinutes(10);

    /// <param name="chargerKey">The OCPP charger's password, if the service has keys.</param>
    public static async Task PlayAsync(RunningService service, string chargerKey = null)
    {
        await RegisterGridAsync(service);
        await PublishMarketAsync(service);
        await PlugInAsync(service);

        await using var charger = await ConnectChargerAsync(service, chargerKey);
        await charger.BootAsync();
        var started = await charger.CallAsync(
            "StartTransaction",
            new
            {
                connectorId = 1,
                idTag = "TAG-1",
                meterStart = MeterStartWh,
                timestamp = Start,
            }
        );
        await Wait.UntilAsync(() => charger.Profiles("TxProfile").Count > 0);
        await service.AwaitAsync($"/v1/bids/latest?zone={Zone}&kind=day-ahead");

        service.Clock.Set(End);
        Assert.Equal(HttpStatusCode.BadRequest, await service.StatusAsync("/v1/messages/session-ended", new { }));
        await ReadMeterAsync(charger, (int)started["transactionId"], End, drawnWh: 1_500);
        await UpdateSessionsAsync(service);

        await service.AwaitAsync("/v1/sessions/left/setpoint", setpoint => setpoint["periods"].AsArray().Count == 0);
        await service.AwaitAsync("/v1/alerts?kind=shortfall", alerts => alerts["items"].AsArray().Count > 0);
        await service.AwaitAsync($"/v1/bids/latest?zone={Zone}&kind=rolling", bid => (int)bid["revision"] > 1);
    }

    public static Task<TestCharger> ConnectChargerAsync(RunningService service, string key) =>
        new TestCharger(OcppCharger) { Password = key is null ? null : Encoding.ASCII.GetBytes(key) }.ConnectAsync(
            service.Url
        );

    public static Task ReadMeterAsync(TestCharger charger, int transactionId, DateTimeOffset timestamp, int drawnWh)
    {
        var sample = new { timestamp, sampledValue = new[] { new { value = $"{MeterStartWh + drawnWh}" } } };
        return charger.CallAsync(
            "MeterValues",
            new
            {
                connectorId = 1,
                transactionId,
                meterValue = new[] { sample },
            }
        );
    }

    private static async Task RegisterGridAsync(RunningService service)
    {
        var occurredAt = Start.AddDays(-2);
        await service.SendAsync(
            "feeder-registered",
            new
            {
                occurredAt,
                feederId = "substation",
                maxKw = 100,
                minKw = 0,
                zone = Zone,
            },
            new
            {
                occurredAt,
                feederId = "street",
                parentId = "substation",
                maxKw = 40,
            },
            new
            {
                occurredAt,
                feederId = "garage",
                parentId = "substation",
                maxKw = 22,
            },
            new
            {
                occurredAt,
                feederId = "Sjøgata 1/B",
                parentId = "substation",
                maxKw = 5,
            },
            new { occurredAt, feederId = "unrated" }
        );

        var peak = new
        {
            start = Start,
            end = Start.AddHours(4),
            maxKw = 30,
            minKw = 0,
        };
        await service.SendAsync(
            "feeder-limit-updated",
            new
            {
                occurredAt,
                feederId = "street",
                limitId = "evening-peak",
                periods = new[] { peak },
            },
            new
            {
                occurredAt,
                feederId = "substation",
                periods = new[] { new { start = Start, maxKw = 90 } },
            }
        );

        var load = new
        {
            start = Start,
            end = Start.AddHours(6),
            loadKw = 12.5,
        };
        await service.SendAsync(
            "base-load-updated",
            new
            {
                occurredAt,
                feederId = "substation",
                periods = new[] { load },
            }
        );
        await service.SendAsync(
            "charger-registered",
            new
            {
                occurredAt,
                chargerId = OcppCharger,
                feederId = "garage",
                maxPowerKw = 11,
                phases = 3,
                fallbackKw = 4.2,
            },
            new
            {
                occurredAt,
                chargerId = "cp-idle",
                feederId = "garage",
                maxPowerKw = 3.7,
            }
        );
    }

    private static async Task PublishMarketAsync(RunningService service)
    {
        var prices = Enumerable
            .Range(0, 6)
            .Select(index => new
            {
                start = Start.AddHours(5 * index),
                end = Start.AddHours(5 * (index + 1)),
                pricePerMwh = 400.25 + (50 * index),
            });
        await service.SendAsync(
            "prices-published",
            new
            {
                occurredAt = Start,
                zone = Zone,
                currency = "NOK",
                periods = prices,
            },
            new { occurredAt = Start, periods = prices.Take(1) }
        );

        var award = new[]
        {
            new
            {
                start = Start.AddHours(6),
                end = Start.AddHours(7),
                powerKw = 4,
            },
        };
        await service.SendAsync(
            "position-awarded",
            new
            {
                occurredAt = Start,
                zone = Zone,
                periods = award,
            },
            new { occurredAt = Start, periods = award }
        );
    }

    private static async Task PlugInAsync(RunningService service)
    {
        var yesterday = Start.AddDays(-1);
        await service.SendAsync("session-ended", new { occurredAt = yesterday.AddHours(12), sessionId = "yesterday" });
        await service.SendAsync(
            "session-started",
            Car("yesterday", "street", yesterday, stayHours: 12, kwh: 18),
            Car("hurried", "street", Start, stayHours: 3, kwh: 32),
            Car("left", "street", Start, stayHours: 2, kwh: 20),
            Car("short", "Sjøgata 1/B", Start, stayHours: 2, kwh: 20),
            Car("lost", "nowhere", Start, stayHours: 8, kwh: 10),
            new
            {
                occurredAt = Start,
                sessionId = "unstated",
                chargerId = "cp-2",
                feederId = "substation",
                maxPowerKw = 7.4,
            },
            new
            {
                occurredAt = Start,
                sessionId = "confirming",
                chargerId = "cp-3",
                feederId = "substation",
                maxPowerKw = 11,
                departure = Start.AddHours(13),
                minEnergyKwh = 20,
                maxEnergyKwh = 30,
                minPowerKw = 1.4,
                neverPause = true,
                initialKw = 1.4,
                confirmsSetpoints = true,
            }
        );
        await service.AwaitAsync("/v1/sessions/left", session => (double)session["setpointKw"] > 0);
        await service.AwaitAsync("/v1/sessions/confirming/setpoint");
    }

    private static async Task UpdateSessionsAsync(RunningService service)
    {
        // The confirming charger answers only once its setpoint has been sent again.
        await Wait.UntilAsync(async () =>
            (await service.TextAsync("/metrics")).Contains("setpoints_resent_total", StringComparison.Ordinal)
        );
        await service.SendAsync(
            "setpoint-confirmed",
            new
            {
                occurredAt = End,
                sessionId = "confirming",
                revision = 1,
                accepted = true,
            }
        );
        await service.SendAsync(
            "session-updated",
            new
            {
                occurredAt = End,
                sessionId = "hurried",
                deliveredKwh = 1.8,
            },
            new
            {
                occurredAt = End,
                sessionId = "confirming",
                deliveredKwh = 0.2,
                powerKw = 1.4,
                departure = Start.AddHours(12),
                minEnergyKwh = 22,
                maxEnergyKwh = 28,
                maxPowerKw = 7.4,
                neverPause = true,
            }
        );
        await service.SendAsync(
            "session-ended",
            new
            {
                occurredAt = End,
                sessionId = "left",
                deliveredKwh = 1.7,
            }
        );
    }

    private static object Car(string id, string feederId, DateTimeOffset arrival, int stayHours, int kwh) =>
        new
        {
            occurredAt = arrival,
            sessionId = id,
            chargerId = $"cp-{id}",
            feederId,
            maxPowerKw = 11,
            departure = arrival.AddHours(stayHours),
            minEnergyKwh = kwh,
        };
}
