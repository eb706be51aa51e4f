using System.Globalization;
using System.Net;
using System.Text;
using Aggregator.Domain;
using Aggregator.Ingest;
using Aggregator.Storage;
using NodaTime;

namespace Aggregator.Service.Tests;

public sealed class PreferenceTests
{
    private static readonly SessionStarted Silent = Start() with
    {
        Departure = null,
        MinEnergyKwh = null,
        DriverId = "04ab",
    };
    private static readonly PreferencesUpdated OfDriver = new() { OccurredAt = Now, DriverId = "04AB" };
    private static readonly PreferencesUpdated OfCharger = new() { OccurredAt = Now, ChargerId = "charger" };

    // 15 January 2026 is a Thursday. Berlin's clocks go on from 02:00 on 29 March, and back from 03:00 on 25 October.
    [Theory]
    [InlineData("\"07:00\"", "2026-01-15T18:00+01:00", "2026-01-16T07:00+01:00")]
    [InlineData("\"7:00\"", "2026-01-15T00:30+01:00", "2026-01-15T07:00+01:00")]
    [InlineData("\"07:00:00\"", "2026-01-15T07:00+01:00", "2026-01-16T07:00+01:00")]
    [InlineData("\"07:00\"", "2026-03-28T18:00+01:00", "2026-03-29T07:00+02:00")]
    [InlineData("\"02:30\"", "2026-03-28T18:00+01:00", "2026-03-29T03:30+02:00")]
    [InlineData("\"07:00\"", "2026-10-24T18:00+02:00", "2026-10-25T07:00+01:00")]
    [InlineData("\"02:30\"", "2026-10-24T18:00+02:00", "2026-10-25T02:30+02:00")]
    [InlineData("""{"Friday": "06:00", "sat": "10:30"}""", "2026-01-16T18:00+01:00", "2026-01-17T10:30+01:00")]
    [InlineData("""{"thursday": "06:00", "friday": null}""", "2026-01-15T18:00+01:00", "2026-01-22T06:00+01:00")]
    [InlineData(
        """["01:00", "02:00", "03:00", "04:00", "05:00", null, "07:00"]""",
        "2026-01-16T18:00+01:00",
        "2026-01-18T07:00+01:00"
    )]
    [InlineData("{}", "2026-01-15T18:00+01:00", null)]
    public void The_departure_is_the_first_ready_by_time_after_the_arrival(
        string readyBy,
        string arrival,
        string? departure
    )
    {
        var preferences = Assert.Single(Read($$"""  "chargerId": "charger", "readyBy": {{readyBy}}  """).Messages);

        var needs = NeedsAfter(
            preferences,
            Silent with
            {
                OccurredAt = DateTimeOffset.Parse(arrival, CultureInfo.InvariantCulture),
            }
        );

        Assert.Equal(
            departure is null ? null : DateTimeOffset.Parse(departure, CultureInfo.InvariantCulture),
            needs.Departure
        );
    }

    [Theory]
    [InlineData(""" "readyBy": "07:00" """, "chargerId", "is required, or else driverId")]
    [InlineData(""" "chargerId": "c", "driverId": "d" """, "chargerId", "together with driverId")]
    [InlineData(""" "driverId": "d", "readyBy": "25:00" """, "readyBy", "from 00:00 to 23:59")]
    [InlineData(""" "driverId": "d", "readyBy": "07:00+01:00" """, "readyBy", "without an offset")]
    [InlineData(""" "driverId": "d", "readyBy": 7 """, "readyBy", "such as 07:00")]
    [InlineData(""" "driverId": "d", "readyBy": ["07:00"] """, "readyBy", "list of seven")]
    [InlineData(""" "driverId": "d", "readyBy": {"montag": "07:00"} """, "readyBy", "not \"montag\"")]
    [InlineData(
        """ "driverId": "d", "readyBy": {"mon": "07:00", "Monday": "08:00"} """,
        "readyBy.monday",
        "more than once"
    )]
    [InlineData(""" "driverId": "d", "readyBy": {"sunday": "07:60"} """, "readyBy.sunday", "from 00:00 to 23:59")]
    [InlineData(""" "driverId": "d", "minEnergyKwh": -1 """, "minEnergyKwh", "from 0 to 10000")]
    [InlineData(""" "driverId": "d", "priority": 5000000000 """, "priority", "from -1000 to 1000")]
    public void An_impossible_preference_is_refused_with_its_cause(string fields, string field, string reason)
    {
        var error = Assert.Single(Read(fields).Errors);

        Assert.Equal(field, error.Field);
        Assert.Contains(reason, error.Reason);
    }

    [Fact]
    public void Each_field_is_the_sessions_own_or_else_its_drivers_or_else_its_chargers()
    {
        var charger = OfCharger with
        {
            ReadyBy = WeeklyTimes.Daily(new(15, 0)),
            MinEnergyKwh = 30,
            Priority = 1,
            NeverPause = true,
        };
        var driver = OfDriver with { MinEnergyKwh = 20, Priority = 2 };

        var needs = NeedsAfter(charger, driver, Silent with { Priority = 0 });

        Assert.Equal(
            (Now.AddHours(2), 20.0, 0, true),
            (needs.Departure.Value, needs.MinEnergy.Value.KilowattHours, needs.Priority, needs.NeverPause)
        );
        Assert.Equal(12, NeedsAfter(driver, Silent with { MaxEnergyKwh = 12 }).MinEnergy.Value.KilowattHours);
        Assert.Equal(default, NeedsAfter(charger, driver, Silent with { ChargerId = "04AB", DriverId = "charger" }));
    }

    [Fact]
    public void An_empty_message_withdraws_preferences_and_an_older_one_does_not_bring_them_back() =>
        Assert.Equal(
            default,
            NeedsAfter(OfDriver with { OccurredAt = Now.AddSeconds(1) }, OfDriver with { Priority = 5 }, Silent)
        );

    [Fact]
    public async Task A_chargers_own_key_cannot_put_it_ahead_or_speak_for_others()
    {
        await using var service = await TestService.StartAsync(TestService.InboundOnly);
        await service.PostAsync(OfCharger with { Priority = -1 });
        var key = await service.AddKeyAsync(KeyRole.Charger, "charger");
        var later = OfCharger with { OccurredAt = Now.AddSeconds(1) };
        InboundMessage[] forbidden =
        [
            Start() with
            {
                Priority = 1,
            },
            Update() with
            {
                Priority = 0,
            },
            later with
            {
                Priority = 1,
            },
            later,
            later with
            {
                ChargerId = "neighbour",
                MinEnergyKwh = 0,
            },
            OfDriver with
            {
                MinEnergyKwh = 0,
            },
        ];

        await Assert.AllAsync(forbidden, async message =>
            Assert.Equal(HttpStatusCode.Forbidden, await service.PostAsync(message, key))
        );

        Assert.Equal(
            HttpStatusCode.Accepted,
            await service.PostAsync(later with { Priority = -1, NeverPause = true }, key)
        );
        Assert.Equal(HttpStatusCode.Accepted, await service.PostAsync(Silent with { ChargeNow = true }, key));
    }

    [Fact]
    public async Task A_session_shows_what_is_forecast_and_its_driver_only_to_some_keys()
    {
        await using var service = await TestService.StartAsync();
        await service.PostAsync(Feeder());
        await service.PostAsync(Silent with { SocPercent = 40, ChargeNow = true });
        await Wait.UntilAsync(async () => (await service.GetAsync("/v1/sessions/car"))["departure"] is not null);

        var car = await service.GetAsync("/v1/sessions/car");
        Assert.Equal("""["departure","minEnergyKwh"]""", car["assumed"].ToJsonString());
        Assert.Equal(
            ("04ab", 40.0, true),
            ((string)car["driverId"], (double)car["socPercent"], (bool)car["chargeNow"])
        );
        Assert.Null(car["maxEnergyKwh"]);

        await service.PostAsync(OfDriver with { ReadyBy = WeeklyTimes.Daily(new(15, 0)), Priority = 3 });
        car = await service.GetAsync("/v1/sessions/car");
        Assert.Equal("""["minEnergyKwh"]""", car["assumed"].ToJsonString());
        Assert.Equal((Now.AddHours(2), 3), ((DateTimeOffset)car["departure"], (int)car["priority"]));

        foreach (var role in Enum.GetValues<KeyRole>())
        {
            var answer = await service.SendAsync(
                new(HttpMethod.Get, "/v1/sessions/car"),
                await service.AddKeyAsync(role)
            );
            var text = await answer.EnsureSuccessStatusCode().Content.ReadAsStringAsync(Cancel);
            Assert.Equal(
                role is KeyRole.Administrator or KeyRole.Charger,
                text.Contains("04ab", StringComparison.Ordinal)
            );
        }
    }

    private static StatedNeeds NeedsAfter(params InboundMessage[] messages)
    {
        var state = StateText.Merged(messages);
        var session = new LiveSession(state.Sessions["car"]);
        session.Resolve(new(state.Preferences.Values), state.Chargers, DateTimeZoneProviders.Tzdb["Europe/Berlin"]);
        return new(session.Departure, session.MinEnergy, session.Priority, session.NeverPause);
    }

    private static ReadMessages Read(string fields)
    {
        var body = Encoding.UTF8.GetBytes($$"""{"occurredAt": "2026-01-15T12:00Z", {{fields}} }""");
        return MessageReader.Read(MessageKind.Named("preferences-updated"), body, BodyShape.OneMessage, Now);
    }

    private readonly record struct StatedNeeds(
        DateTimeOffset? Departure,
        Flexibility.Energy? MinEnergy,
        int Priority,
        bool NeverPause
    );
}
