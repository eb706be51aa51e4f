using System.Text.Json.Nodes;
using Aggregator.Domain;
using Aggregator.Gateways.Ocpp.Profiles;

namespace Aggregator.Gateways.Tests;

/// <summary>Profiles and confirmations, between a charger on a real socket and the whole service.</summary>
public sealed class SteeringTests(Site site) : IClassFixture<Site>
{
    [Fact]
    public async Task Profiles_follow_the_start_under_one_id_with_the_transactions_and_are_confirmed()
    {
        await using var charger = await BootAsync("steady");
        var transactionId = await charger.StartAsync();
        await site.HurryAsync("steady");
        await Wait.UntilAsync(() => charger.Profiles("TxProfile").Exists(profile => FirstLimit(profile) == 15.9m));
        await site.SubmitAsync(
            new Contracts.FeederRegistered
            {
                OccurredAt = DateTimeOffset.UtcNow,
                FeederId = "steady",
                MaxKw = 6.9,
            }
        );
        await Wait.UntilAsync(() => FirstLimit(charger.Profiles("TxProfile")[^1]) == 10);

        Assert.Equal(
            [(101, 0, transactionId)],
            charger
                .Profiles("TxProfile")
                .Select(profile =>
                    ((int)profile["chargingProfileId"], (int)profile["stackLevel"], (int)profile["transactionId"])
                )
                .Distinct()
        );
        Assert.Equal(3, (int)charger.Frames.First(frame => frame.ToJsonString().Contains("transactionId"))[0]);
        Assert.DoesNotContain(
            charger
                .Frames.Select(frame => frame.ToJsonString())
                .SkipWhile(text => !text.Contains("SetChargingProfile")),
            text => text.Contains("ClearChargingProfile")
        );
        await Wait.UntilAsync(async () => (await site.SessionsAsync("steady"))[0].AcceptedRevision >= 2);
    }

    [Theory]
    [InlineData("Rejected")]
    [InlineData("NotSupported")]
    [InlineData("error")]
    public async Task A_refusal_or_an_error_is_no_confirmation(string answer)
    {
        await using var charger = await BootAsync(answer, new(answer) { OnProfile = _ => answer });
        await charger.StartAsync();
        await Wait.UntilAsync(async () => (await site.SessionsAsync(answer))[0].RefusedRevision > 0);

        var session = Assert.Single(await site.SessionsAsync(answer));
        Assert.Equal((0, 11), (session.AcceptedRevision, session.InitialPower?.Kilowatts));
        Assert.Contains(await site.AlertsAsync(ProfileSender.NoDefaultProfileAlert), alert => alert.FeederId == answer);
    }

    [Fact]
    public async Task Silence_is_neither_a_confirmation_nor_a_refusal()
    {
        await using var impatient = await Site.StartAsync(("Ocpp:CallTimeout", "00:00:00.2"));
        await impatient.RegisterAsync("mute");
        await using var charger = await new TestCharger("mute") { OnProfile = _ => null }.ConnectAsync(impatient.Url);
        await charger.StartAsync();
        await Wait.UntilAsync(() => charger.Profiles("TxProfile").Count > 0);

        // A call goes out only when the one before it is over, so the next shows that the profile's time has run out.
        await charger.BootAsync();
        var sent = charger.Profiles("TxProfile").Count;
        await Wait.UntilAsync(() => charger.Profiles("TxProfile").Count > sent);

        var session = Assert.Single(await impatient.SessionsAsync("mute"));
        Assert.Equal((0, 0), (session.AcceptedRevision, session.RefusedRevision));
    }

    [Fact]
    public async Task A_charger_that_comes_back_and_says_nothing_gets_its_schedule_and_cannot_refuse_it_for_certain()
    {
        await using var brisk = await Site.StartAsync(("Ocpp:BootWait", "00:00:00.1"));
        await brisk.RegisterAsync("back");
        await using (var first = await new TestCharger("back").ConnectAsync(brisk.Url))
        {
            await first.BootAsync();
            await Wait.UntilAsync(() => first.Profiles("TxDefaultProfile").Count > 0);
            await first.StartAsync();
            first.OnProfile = _ => null;
            await Wait.UntilAsync(async () =>
                (await brisk.AllAsync<DeliveryRow>()).Exists(delivery => delivery is { ChargerId: "back", Issued: > 0 })
            );
        }

        await using var second = await new TestCharger("back") { OnProfile = _ => "Rejected" }.ConnectAsync(brisk.Url);
        await Wait.UntilAsync(() => second.Profiles("TxProfile").Count > 0);
        await second.BootAsync();
        await Wait.UntilAsync(() => second.Profiles("TxDefaultProfile").Count > 1);

        Assert.Equal(0, (await brisk.SessionsAsync("back"))[0].RefusedRevision);
    }

    [Fact]
    public async Task The_unit_is_read_again_after_each_boot()
    {
        await using var charger = await BootAsync(
            "units",
            new("units", "ocpp2.0.1") { Configuration = { ["RateUnit"] = "W" } }
        );
        charger.Configuration["RateUnit"] = "A";
        await charger.BootAsync();
        await Wait.UntilAsync(() => charger.Profiles("TxDefaultProfile").Count == 2);

        Assert.Equal(
            ["W", "A"],
            charger
                .Profiles("TxDefaultProfile")
                .Select(profile => (string)profile["chargingSchedule"][0]["chargingRateUnit"])
        );
    }

    [Fact]
    public async Task A_new_registration_changes_the_default_profile()
    {
        await using var charger = await BootAsync("changed");
        await site.RegisterAsync("changed", fallbackKw: 6.9);
        await Wait.UntilAsync(() => charger.Profiles("TxDefaultProfile").Count == 2);

        Assert.Equal([0, 10], charger.Profiles("TxDefaultProfile").Select(FirstLimit));
    }

    [Fact]
    public async Task A_folded_profile_is_sent_again_as_time_passes()
    {
        await using var charger = await BootAsync(
            "short",
            new("short") { Configuration = { ["ChargingScheduleMaxPeriods"] = "2" } }
        );
        await charger.StartAsync();
        var now = DateTimeOffset.UtcNow;
        await site.SubmitAsync(
            new Contracts.FeederLimitUpdated
            {
                OccurredAt = now,
                FeederId = "short",
                Periods =
                [
                    new()
                    {
                        Start = now.AddHours(-1),
                        End = now.AddSeconds(2),
                        MaxKw = 0,
                    },
                ],
            }
        );
        await site.HurryAsync("short");

        await Wait.UntilAsync(() =>
            DateTimeOffset.UtcNow > now.AddSeconds(2)
            && charger.Profiles("TxProfile") is [.., var last]
            && FirstLimit(last) == 15.9m
        );
        Assert.All(charger.Profiles("TxProfile"), profile =>
            Assert.InRange(profile["chargingSchedule"]["chargingSchedulePeriod"].AsArray().Count, 1, 2)
        );
    }

    [Fact]
    public async Task Two_connectors_split_the_stations_supply_and_its_fallback()
    {
        await site.RegisterAsync("twin", maxPowerKw: 13.8, fallbackKw: 13.8);
        await using var charger = await new TestCharger("twin")
        {
            Configuration = { ["NumberOfConnectors"] = "2" },
        }.ConnectAsync(site.Url);
        await charger.BootAsync();
        await Wait.UntilAsync(() => charger.Profiles("ChargePointMaxProfile").Count > 0);
        var backstop = charger.Profiles("ChargePointMaxProfile")[0];
        Assert.Equal(
            (20, "Absolute", 10),
            (
                FirstLimit(backstop),
                (string)backstop["chargingProfileKind"],
                FirstLimit(charger.Profiles("TxDefaultProfile")[0])
            )
        );

        int[] ids = [await charger.StartAsync(1), await charger.StartAsync(2)];
        await site.HurryAsync("twin");

        decimal Held(int id) =>
            charger.Profiles("TxProfile").LastOrDefault(profile => (int)profile["transactionId"] == id) is { } last
                ? FirstLimit(last)
                : 99;
        await Wait.UntilAsync(() => ids.Sum(Held) is > 19 and <= 20);
        Assert.Equal(0, FirstLimit(charger.Profiles("TxDefaultProfile")[^1]));

        await Task.WhenAll(
            ids.Select(transactionId =>
                charger.CallAsync(
                    "StopTransaction",
                    new
                    {
                        transactionId,
                        meterStop = 0,
                        timestamp = DateTime.UtcNow,
                    }
                )
            )
        );
        await Wait.UntilAsync(() => FirstLimit(charger.Profiles("TxDefaultProfile")[^1]) == 10);
    }

    internal static decimal FirstLimit(JsonNode profile) =>
        (decimal)profile["chargingSchedule"]["chargingSchedulePeriod"][0]["limit"];

    private async Task<TestCharger> BootAsync(string id, TestCharger charger = null)
    {
        await site.RegisterAsync(id);
        charger = await (charger ?? new(id)).ConnectAsync(site.Url);
        await charger.BootAsync();
        await Wait.UntilAsync(() => charger.Profiles("TxDefaultProfile").Count > 0);
        return charger;
    }
}
