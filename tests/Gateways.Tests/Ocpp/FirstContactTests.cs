using System.Text.Json.Nodes;
using Aggregator.Gateways.Ocpp.Connections;

namespace Aggregator.Gateways.Tests;

/// <summary>What a charger is told when it connects, on a real socket.</summary>
public sealed class FirstContactTests(FirstContactTests.Gateway gateway) : IClassFixture<FirstContactTests.Gateway>
{
    private const string Energy = "Energy.Active.Import.Register";
    private const string Measurands = "MeterValuesSampledData";

    private readonly Site _site = gateway.Site;

    [Theory]
    [InlineData("ocpp1.6", Measurands, "MeterValueSampleInterval", "ChargePointMaxProfile")]
    [InlineData("ocpp2.0.1", "TxUpdatedMeasurands", "TxUpdatedInterval", "ChargingStationMaxProfile")]
    public async Task Foreign_profiles_go_before_ours_come_and_the_readings_are_added_to(
        string version,
        string measurands,
        string interval,
        string maximum
    )
    {
        await using var charger = await BootAsync(
            new(version, version) { Configuration = { [measurands] = $"Voltage, {Energy}", [interval] = "900" } }
        );
        await Wait.UntilAsync(() => charger.Configuration[interval] == "60");

        Assert.Equal($"Voltage,{Energy},Power.Active.Import,Current.Import", charger.Configuration[measurands]);
        Assert.Equal(
            ["TxProfile", maximum, "TxDefaultProfile"],
            charger
                .Frames.TakeWhile(frame => !frame.ToJsonString().Contains("SetChargingProfile"))
                .Where(frame => frame.ToJsonString().Contains("ClearChargingProfile"))
                .Select(frame => (string)(frame[3]["chargingProfileCriteria"] ?? frame[3])["chargingProfilePurpose"])
        );
    }

    [Fact]
    public async Task A_charger_that_holds_our_profiles_keeps_them_through_a_new_socket()
    {
        await using var first = await BootAsync(new("again"));
        await Wait.UntilAsync(() => first.Calls("ChangeConfiguration").Count > 0);
        await using var second = await new TestCharger("again").ConnectAsync(_site.Url);
        await second.CallAsync("Heartbeat", new { });
        await Wait.UntilAsync(() => second.Profiles("TxDefaultProfile").Count > 0);

        Assert.Empty(second.Calls("ClearChargingProfile"));
    }

    [Fact]
    public async Task A_charger_that_lacks_a_measurand_gets_the_others_and_its_refusals_are_told_of()
    {
        await using var charger = await BootAsync(
            new("plain")
            {
                Configuration = { [Measurands] = $"{Energy},Voltage" },
                OnChange = (name, value) => name == Measurands && !value.Contains("Current") ? "Accepted" : "Rejected",
                OnClear = _ => "error",
            }
        );

        var detail = await AlertAsync(ChargerAlerts.NotPrepared, "plain");
        Assert.Equal($"{Energy},Voltage,Power.Active.Import", charger.Configuration[Measurands]);
        Assert.Contains("a reading every 60 s, and has not agreed to report Current.Import.", detail);
        await AlertAsync(ChargerAlerts.KeepsProfiles, "plain");
        Assert.Contains(_site.Log, line => line.Contains("plain") && line.Contains("Current.Import"));
    }

    [Fact]
    public async Task A_full_list_gives_up_what_we_do_not_need_and_a_short_interval_stays()
    {
        await using var charger = await BootAsync(
            new("full")
            {
                Configuration = { [Measurands] = $"{Energy},Voltage,Frequency", ["MeterValueSampleInterval"] = "10" },
                OnChange = (_, value) => value.Split(',').Length <= 3 ? "Accepted" : "Rejected",
            }
        );
        await Wait.UntilAsync(() => charger.Configuration[Measurands].Contains("Current.Import"));

        Assert.Equal($"{Energy},Power.Active.Import,Current.Import", charger.Configuration[Measurands]);
        Assert.Equal("10", charger.Configuration["MeterValueSampleInterval"]);
    }

    [Fact]
    public async Task A_charger_can_be_left_as_it_is_and_be_sent_relative_profiles()
    {
        await using var charger = await BootAsync(new("untouched"));
        await charger.StartAsync();
        await Wait.UntilAsync(() => charger.Profiles("TxProfile").Count > 0);
        await charger.BootAsync();
        await Wait.UntilAsync(() => charger.Profiles("TxDefaultProfile").Count > 1);

        Assert.Empty(charger.Calls("ClearChargingProfile").Concat(charger.Calls("ChangeConfiguration")));
        Assert.All(charger.Calls("SetChargingProfile").Select(call => call["csChargingProfiles"]), profile =>
        {
            Assert.Equal("Relative", (string)profile["chargingProfileKind"]);
            Assert.Null(profile["chargingSchedule"]["startSchedule"]);
        });
    }

    [Fact]
    public async Task A_charger_that_is_slow_to_boot_is_not_called_before()
    {
        await _site.RegisterAsync("sleepy");
        await using var charger = await new TestCharger("sleepy").ConnectAsync(_site.Url);
        await charger.ExchangeAsync("-1", "starting up");

        // Meanwhile another charger goes through all of its first contact.
        await using var other = await BootAsync(new("awake"));
        await Wait.UntilAsync(() => other.Calls("ChangeConfiguration").Count == 2);
        await charger.BootAsync();
        await Wait.UntilAsync(() => charger.Profiles("TxDefaultProfile").Count > 0);

        Assert.Equal([4, 3, 2], charger.Frames.Take(3).Select(frame => (int)frame[0]));
    }

    [Fact]
    public async Task A_charger_without_a_subprotocol_is_served_in_the_assumed_one()
    {
        await using var charger = await BootAsync(new("bare", subprotocol: null));

        Assert.True(await charger.StartAsync() > 0);
    }

    [Fact]
    public async Task A_car_at_a_charger_that_is_an_hour_behind_has_a_profile_in_force()
    {
        await using var charger = await BootAsync(new("behind"));
        var timestamp = DateTimeOffset.UtcNow.AddHours(-1);
        await charger.CallAsync(
            "StartTransaction",
            new
            {
                connectorId = 1,
                idTag = "TAG",
                meterStart = 0,
                timestamp,
            }
        );
        await Wait.UntilAsync(() => charger.Profiles("TxProfile").Count > 0);

        Assert.True(StartOf(charger.Profiles("TxDefaultProfile")[0]) < timestamp);
        Assert.True(StartOf(charger.Profiles("TxProfile")[0]) < DateTimeOffset.UtcNow.AddHours(-1));

        static DateTimeOffset StartOf(JsonNode profile) => (DateTimeOffset)profile["chargingSchedule"]["startSchedule"];
    }

    private async Task<string> AlertAsync(string kind, string feederId)
    {
        await Wait.UntilAsync(async () => (await _site.AlertsAsync(kind)).Exists(alert => alert.FeederId == feederId));
        return (await _site.AlertsAsync(kind)).Single(alert => alert.FeederId == feederId).Detail;
    }

    private async Task<TestCharger> BootAsync(TestCharger charger)
    {
        await _site.RegisterAsync(charger.Id);
        await charger.ConnectAsync(_site.Url);
        await charger.BootAsync();
        await Wait.UntilAsync(() => charger.Profiles("TxDefaultProfile").Count > 0);
        return charger;
    }

    public sealed class Gateway : IAsyncLifetime
    {
        internal Site Site { get; } =
            new()
            {
                Settings =
                {
                    ["Ocpp:BootWait"] = "00:10:00",
                    ["Ocpp:AssumedSubprotocol"] = "ocpp1.6",
                    ["Ocpp:Chargers:0:Id"] = "untouched",
                    ["Ocpp:Chargers:0:Prepare"] = "false",
                    ["Ocpp:Chargers:0:RelativeProfiles"] = "true",
                },
            };

        public ValueTask InitializeAsync() => Site.InitializeAsync();

        public ValueTask DisposeAsync() => Site.DisposeAsync();
    }
}
