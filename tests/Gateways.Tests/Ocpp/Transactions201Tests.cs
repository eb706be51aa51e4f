using Aggregator.Gateways.Ocpp.Dialects;
using static Aggregator.Gateways.Tests.PaperCharger;

namespace Aggregator.Gateways.Tests;

public sealed class Transactions201Tests
{
    private readonly PaperCharger charger = new(new Ocpp201());

    [Fact]
    public void Events_give_the_same_session_in_any_order_and_however_often()
    {
        (string Type, int Minutes, double Wh)[] events =
        [
            ("Started", 0, 1000),
            ("Updated", 20, 3000),
            ("Updated", 40, 5000),
            ("Ended", 60, 7000),
        ];
        var random = new Random(1);
        for (var round = 0; round < 200; round++)
        {
            var replay = new PaperCharger(new Ocpp201()) { Now = Noon.AddHours(2) };
            int[] order = [0, 1, 2, 3, random.Next(4), random.Next(4)];
            random.Shuffle(order);
            foreach (var index in order)
            {
                var (type, minutes, wh) = events[index];
                replay.Event(
                    type,
                    10 + index,
                    Noon.AddMinutes(minutes),
                    wh,
                    evse: index == 0 ? 2 : null,
                    offline: true
                );
            }

            Assert.True(
                (Noon, 6, true) == (replay.Session.Arrival, replay.DeliveredKwh, replay.Session.EndedAt is not null),
                string.Join(' ', order)
            );
        }
    }

    [Fact]
    public void An_older_event_does_not_run_the_meter_backwards()
    {
        charger.Event("Started", 0, Noon, 0, evse: 1);
        charger.Event("Updated", 2, charger.After(40), 5000);
        charger.Event("Updated", 1, Noon.AddMinutes(20), 3000, offline: true);

        Assert.Equal(5, charger.DeliveredKwh);
    }

    [Fact]
    public void A_missing_evse_is_not_taken_for_the_first()
    {
        charger.Event("Started", 0, Noon, evse: 1, id: "running");
        charger.Event("Started", 0, charger.After(1));
        Assert.Null(charger.Session.EndedAt);

        charger.Event("Updated", 1, charger.After(1), evse: 2);
        Assert.Equal([1, 2], charger.Rows.Select(row => row.Connector));
        Assert.Equal([null, null], charger.Sessions.Select(session => session.EndedAt));
    }

    [Fact]
    public void A_replay_of_an_earlier_transaction_leaves_the_running_one_alone()
    {
        charger.Event("Started", 0, Noon, evse: 1, id: "running");
        charger.Event("Started", 0, Noon.AddHours(-3), 0, evse: 1, offline: true);
        charger.Event("Ended", 1, Noon.AddHours(-2), 4000, offline: true);

        Assert.Equal(
            [(false, null), (true, 4)],
            charger.Sessions.Select(session => (session.EndedAt is not null, session.Delivered?.KilowattHours))
        );
    }

    [Fact]
    public void A_session_that_a_status_closed_still_takes_its_final_reading()
    {
        charger.Event("Started", 0, Noon, 0, evse: 1);
        charger.Call(
            "StatusNotification",
            new
            {
                evseId = 1,
                connectorId = 2,
                connectorStatus = "Available",
                timestamp = charger.After(60),
            }
        );
        Assert.Null(charger.Session.EndedAt);

        charger.Call(
            "StatusNotification",
            new
            {
                evseId = 1,
                connectorId = 1,
                connectorStatus = "Available",
                timestamp = charger.Now,
            }
        );
        Assert.NotNull(charger.Session.EndedAt);

        charger.Event("Ended", 1, Noon.AddMinutes(30), 4000, offline: true);
        Assert.Equal(4, charger.DeliveredKwh);
    }

    [Fact]
    public void An_id_that_is_used_again_after_a_reboot_is_a_new_session()
    {
        charger.Event("Started", 0, Noon, evse: 1);
        charger.Event("Ended", 1, charger.After(10));
        charger.Event("Started", 0, charger.After(1), evse: 1);
        Assert.NotNull(charger.Session.EndedAt);

        charger.Call("BootNotification", new { });
        charger.Event("Started", 0, Noon, evse: 1);
        Assert.Single(charger.Sessions);

        charger.Event("Started", 0, charger.After(1), 0, evse: 1);
        charger.Event("Updated", 1, charger.After(10), 1000);
        Assert.Equal((null, 1), (charger.Sessions[1].EndedAt, charger.Sessions[1].Delivered?.KilowattHours));
    }

    [Fact]
    public void With_a_list_of_tags_the_session_begins_when_one_is_shown()
    {
        var closed = new PaperCharger(new Ocpp201()) { Settings = new() { AllowedTags = ["good"] } };
        closed.Event("Started", 0, Noon, evse: 1);
        Assert.Equal("Invalid", (string)closed.Event("Updated", 1, Noon, tag: "bad")["idTokenInfo"]["status"]);
        Assert.Empty(closed.Sessions);

        closed.Event("Updated", 2, Noon, tag: "good");
        Assert.Single(closed.Sessions);
    }

    [Fact]
    public void An_AC_cars_needs_become_its_wishes_on_top_of_what_it_has_had()
    {
        var acChargingParameters = new
        {
            energyAmount = 10_000,
            evMinCurrent = 8,
            evMaxCurrent = 16,
            evMaxVoltage = 230,
        };
        var needs = new
        {
            evseId = 1,
            maxScheduleTuples = 4,
            chargingNeeds = new
            {
                requestedEnergyTransfer = "AC_single_phase",
                departureTime = Noon.AddHours(6),
                acChargingParameters,
            },
        };
        Assert.Equal("Rejected", (string)charger.Call("NotifyEVChargingNeeds", needs)["status"]);

        charger.Event("Started", 0, Noon, 0, evse: 1);
        charger.Event("Updated", 1, charger.After(30), 2000);
        Assert.Equal("Accepted", (string)charger.Call("NotifyEVChargingNeeds", needs)["status"]);

        var session = charger.Session;
        Assert.Equal((12, Noon.AddHours(6)), (session.MinEnergy?.KilowattHours, session.Departure));
        Assert.Equal(
            (1.84, 3.68, 4),
            (session.MinPower?.Kilowatts, session.MaxPower?.Kilowatts, charger.Rows[0].Needs.MaxPeriods)
        );
    }

    [Fact]
    public void A_DC_cars_need_follows_from_its_state_of_charge()
    {
        var fast = new PaperCharger(new Ocpp201(), ratingKw: 150, phases: null);
        fast.Event("Started", 0, Noon, evse: 1);
        var dcChargingParameters = new
        {
            evMaxCurrent = 200,
            evMaxVoltage = 400,
            stateOfCharge = 30,
            fullSoC = 80,
            evEnergyCapacity = 60_000,
        };
        fast.Call(
            "NotifyEVChargingNeeds",
            new { evseId = 1, chargingNeeds = new { requestedEnergyTransfer = "DC", dcChargingParameters } }
        );

        Assert.Equal(
            (30, 80, 0),
            (fast.Session.MinEnergy?.KilowattHours, fast.Session.MaxPower?.Kilowatts, fast.Session.MinPower?.Kilowatts)
        );
    }

    [Fact]
    public void A_sample_is_scaled_by_its_multiplier_and_unit()
    {
        charger.Event("Started", 0, Noon, 0, evse: 1);
        var sampledValue = new[] { new { value = 25, unitOfMeasure = new { unit = "kWh", multiplier = -1 } } };
        charger.Call(
            "MeterValues",
            new { evseId = 1, meterValue = new[] { new { timestamp = charger.After(30), sampledValue } } }
        );

        Assert.Equal(2.5, charger.DeliveredKwh);
    }
}
