using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Ingest;
using Aggregator.Storage;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;
using static Aggregator.Gateways.Tests.PaperCharger;

namespace Aggregator.Gateways.Tests;

public sealed class DriverTests
{
    [Theory]
    [InlineData("04ab", "04ab")]
    [InlineData("", null)]
    [InlineData("04\0\0", "04")]
    [InlineData("a tag that is far too long", null, 10)]
    public void The_tag_is_the_driver_and_an_odd_one_costs_no_session(string tag, string? driverId, int repeats = 1)
    {
        var charger = new PaperCharger(new Ocpp16());

        charger.Start(idTag: string.Concat(Enumerable.Repeat(tag, repeats)));

        Assert.Equal(driverId, charger.Session.DriverId);
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(null, 1)]
    public void The_first_tag_is_the_driver_whether_it_comes_before_or_after_the_plug(int? evseAtStart, int? evseLater)
    {
        var charger = new PaperCharger(new Ocpp201());

        charger.Event("Started", 0, Noon, evse: evseAtStart);
        charger.Event("Updated", 1, charger.After(1), tag: "owner");
        charger.Event("Updated", 2, charger.After(1), evse: evseLater, tag: "passer-by");
        charger.Event("Ended", 3, charger.After(1), tag: "janitor");

        Assert.Equal("owner", charger.Session.DriverId);
    }

    [Fact]
    public void A_start_without_authorization_names_no_driver_and_the_car_tells_its_state_of_charge()
    {
        var charger = new PaperCharger(new Ocpp201());
        var idToken = new { idToken = "free", type = "NoAuthorization" };
        var transactionInfo = new { transactionId = "T" };
        var dcChargingParameters = new
        {
            evMaxCurrent = 50,
            evMaxVoltage = 400,
            stateOfCharge = 30,
        };

        charger.Call(
            "TransactionEvent",
            new
            {
                eventType = "Started",
                timestamp = Noon,
                evse = new { id = 1 },
                transactionInfo,
                idToken,
            }
        );
        charger.Call(
            "NotifyEVChargingNeeds",
            new { evseId = 1, chargingNeeds = new { requestedEnergyTransfer = "DC", dcChargingParameters } }
        );

        Assert.Equal((null, 30), (charger.Session.DriverId, charger.Session.SocPercent));
    }

    [Theory]
    [InlineData("64", 64.0)]
    [InlineData("0", null)]
    [InlineData("255", null)]
    public void A_possible_state_of_charge_is_passed_on(string value, double? socPercent)
    {
        var charger = new PaperCharger(new Ocpp16());

        charger.Meter(
            charger.Start(),
            charger.After(1),
            new
            {
                value,
                measurand = "SoC",
                unit = "Percent",
                location = "EV",
            }
        );

        Assert.Equal(socPercent, charger.Session.SocPercent);
    }

    [Fact]
    public void A_car_that_suspends_draws_nothing()
    {
        var charger = new PaperCharger(new Ocpp16());
        charger.Meter(charger.Start(), charger.After(1), Watts(11_000));

        charger.Call(
            "StatusNotification",
            new
            {
                connectorId = 1,
                status = "SuspendedEV",
                timestamp = charger.After(30),
            }
        );

        Assert.Equal((0, charger.Now), (charger.Session.MeasuredPower?.Kilowatts, charger.Session.MeasuredPowerAt));
    }

    [Fact]
    public async Task Heartbeats_keep_a_parked_car_and_a_charger_that_was_away_too_long_gets_a_new_session()
    {
        var clock = new SetClock(DateTimeOffset.UtcNow);
        await using var site = new Site { Clock = clock };
        site.Settings["Roles"] = "ingest,ocpp";
        await site.InitializeAsync();
        await site.RegisterAsync("cp");
        await using var charger = await new TestCharger("cp").ConnectAsync(site.Url);
        var transactionId = await charger.StartAsync();

        clock.Advance(TimeSpan.FromDays(5));
        await charger.CallAsync("Heartbeat", new { });
        await Wait.UntilAsync(async () =>
            (await site.AllAsync<StationRow>())[0].HeardAt > clock.GetUtcNow().AddHours(-1)
        );
        await ExpireAsync();
        Assert.Null(Assert.Single(await site.SessionsAsync("cp")).EndedAt);

        clock.Advance(TimeSpan.FromDays(5));
        await ExpireAsync();
        Assert.True(Assert.Single(await site.SessionsAsync("cp")).IsExpired);

        var meterValue = new[]
        {
            new { timestamp = clock.GetUtcNow(), sampledValue = new[] { new { value = "9000" } } },
        };
        await charger.CallAsync(
            "MeterValues",
            new
            {
                connectorId = 1,
                transactionId,
                meterValue,
            }
        );
        Assert.Single(await site.SessionsAsync("cp"), session => session.EndedAt is null);

        async Task ExpireAsync()
        {
            await using var db = site.Services.GetRequiredService<Database>().Open();
            await new SilentSessions(TimeSpan.FromDays(3), DateTimeZone.Utc).ExpireAsync(
                db,
                clock.GetUtcNow(),
                CancellationToken.None
            );
        }
    }
}
