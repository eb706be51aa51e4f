using Aggregator.Contracts;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Dialects;
using static Aggregator.Gateways.Tests.PaperCharger;

namespace Aggregator.Gateways.Tests;

public sealed class Transactions16Tests
{
    private readonly PaperCharger charger = new(new Ocpp16());

    [Fact]
    public void A_transaction_is_a_session_that_confirms_its_setpoints()
    {
        var id = charger.Start(meterStart: 1000);
        charger.Meter(id, charger.After(30), Sample("6000"), Watts(10_000));
        Assert.Equal((5, Power.FromKilowatts(10)), (charger.DeliveredKwh, charger.Session.MeasuredPower));

        charger.Stop(id, 9000, charger.After(30));

        var session = charger.Session;
        Assert.True(id > 0);
        Assert.Equal(
            ("street", Noon, Noon.AddHours(1), true, 8),
            (session.FeederId, session.Arrival, session.EndedAt, session.ConfirmsSetpoints, charger.DeliveredKwh)
        );
        Assert.Equal(4.14, session.MinPower?.Kilowatts);
    }

    [Fact]
    public void Without_a_default_profile_in_force_a_new_car_counts_at_the_full_rating()
    {
        charger.Start();
        charger.Station.DefaultLimit = Power.FromKilowatts(5);
        charger.Start(at: charger.After(1));
        charger.Call("BootNotification", new { });
        charger.Start(at: charger.After(1));

        Assert.Equal([22, 5, 22], charger.Sessions.Select(session => session.InitialPower?.Kilowatts));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    public void A_stop_without_a_real_id_closes_the_only_session_that_it_can_mean(int id)
    {
        charger.Start(meterStart: 100);

        Assert.Equal("{}", charger.Stop(id, 2100, charger.After(30)).ToJsonString());
        Assert.Equal((charger.Now, 2), (charger.Session.EndedAt, charger.DeliveredKwh));
    }

    [Fact]
    public void A_stop_without_a_real_id_is_kept_but_closes_nothing_while_it_could_mean_two()
    {
        charger.Start(connectorId: 1, idTag: "ONE");
        charger.Start(connectorId: 2, idTag: "TWO");

        charger.Stop(-1, 500, charger.After(10));
        Assert.All(charger.Sessions, session => Assert.Null(session.EndedAt));
        Assert.Equal(500, Assert.Single(charger.Rows, row => row.TransactionId == "-1").Meter.Stop.Wh);

        charger.Stop(-1, 600, charger.After(1), idTag: "two");
        Assert.Equal([false, true], charger.Sessions.Select(session => session.EndedAt is not null));
    }

    [Fact]
    public void A_repeated_stop_without_a_real_id_does_not_close_the_next_session()
    {
        var stuckClock = DateTimeOffset.UnixEpoch;
        charger.Start(at: stuckClock);
        charger.Stop(-1, 500, stuckClock);
        charger.Start(meterStart: 500, at: stuckClock);
        charger.Stop(-1, 500, stuckClock);

        Assert.Equal([true, false], charger.Sessions.Select(session => session.EndedAt is not null));
    }

    [Fact]
    public void A_stop_for_an_unknown_id_is_confirmed_and_logged_and_closes_nothing()
    {
        charger.Start();

        Assert.Equal("{}", charger.Stop(4711, 500, charger.After(5)).ToJsonString());
        Assert.Null(charger.Session.EndedAt);
        Assert.Contains("4711", Assert.Single(charger.Remarks));
    }

    [Fact]
    public void A_repeated_stop_changes_nothing()
    {
        var id = charger.Start();
        charger.Stop(id, 500, charger.After(5));
        var messages = charger.Messages.Count;

        charger.Stop(id, 500, charger.Now);
        charger.Stop(id, 900, charger.After(5));

        Assert.Equal(messages, charger.Messages.Count);
    }

    [Fact]
    public void A_repeated_start_gets_the_same_id_and_is_accepted_even_after_the_end()
    {
        var start = new
        {
            connectorId = 1,
            idTag = "TAG",
            meterStart = 1,
            timestamp = Noon,
        };
        var first = charger.Call("StartTransaction", start);
        charger.After(1);
        Assert.Equal(first.ToJsonString(), charger.Call("StartTransaction", start).ToJsonString());

        charger.Stop((int)first["transactionId"], 100, charger.After(1));
        Assert.Equal(first.ToJsonString(), charger.Call("StartTransaction", start).ToJsonString());
        Assert.Equal("Accepted", (string)first["idTagInfo"]["status"]);
        Assert.NotNull(charger.Session.EndedAt);
    }

    [Fact]
    public void A_different_start_on_a_busy_connector_closes_the_old_session()
    {
        var first = charger.Start();

        Assert.NotEqual(first, charger.Start(meterStart: 3000, at: charger.After(60)));
        Assert.Equal([charger.Now, null], charger.Sessions.Select(session => session.EndedAt));
    }

    [Fact]
    public void A_status_that_overtakes_the_queue_ends_the_session_and_the_late_stop_still_counts()
    {
        var id = charger.Start();
        charger.Call(
            "StatusNotification",
            new
            {
                connectorId = 1,
                status = "Available",
                timestamp = Noon.AddMinutes(-5),
            }
        );
        Assert.Null(charger.Session.EndedAt);

        charger.Call(
            "StatusNotification",
            new
            {
                connectorId = 1,
                status = "Available",
                timestamp = charger.After(120),
            }
        );
        Assert.NotNull(charger.Session.EndedAt);

        charger.Meter(id, Noon.AddMinutes(30), Sample("4000"));
        charger.Stop(id, 7000, Noon.AddMinutes(60));
        Assert.Equal(7, charger.DeliveredKwh);
    }

    [Theory]
    [InlineData("1970-01-01T00:00:00Z")]
    [InlineData("2026-03-02T14:00:00Z")]
    [InlineData("9999-12-31T23:59:59Z")]
    public void A_stamp_that_cannot_be_true_is_kept_beside_the_time_of_receipt(string text)
    {
        var stamp = DateTimeOffset.Parse(text, null);
        charger.Start(at: stamp);

        Assert.Equal(
            (Noon, stamp, Noon),
            (charger.Session.Arrival, charger.Rows[0].StartStamp, charger.Rows[0].ReceivedAt)
        );
    }

    [Fact]
    public void A_stamp_in_the_future_does_not_shut_out_the_readings_after_it()
    {
        var id = charger.Start();
        charger.Meter(id, charger.After(5).AddHours(2), Sample("500"), Watts(7000));
        charger.Meter(id, charger.Now.AddHours(2), Sample("500"), Watts(7000));
        charger.Meter(id, charger.After(1), Sample("500"), Watts(0));
        Assert.Equal(Power.Zero, charger.Session.MeasuredPower);

        charger.Meter(id, charger.After(1), Sample("600"));
        Assert.Equal((0.6, charger.Now), (charger.DeliveredKwh, charger.Session.DeliveredAt));
    }

    [Fact]
    public void A_clock_that_is_steadily_slow_does_not_date_the_readings_back()
    {
        var id = charger.Start(at: Noon.AddHours(-2));
        charger.Meter(id, charger.After(1).AddHours(-2), Sample("100"), Watts(7000));
        Assert.Equal((0.1, charger.Now), (charger.DeliveredKwh, charger.Session.DeliveredAt));

        charger.Call(
            "StatusNotification",
            new
            {
                connectorId = 1,
                status = "SuspendedEV",
                timestamp = charger.After(1).AddHours(-2),
            }
        );
        Assert.Equal(Power.Zero, charger.Session.MeasuredPower);

        charger.Meter(id, charger.After(1), Sample("200"));
        Assert.Equal((0.2, charger.Now), (charger.DeliveredKwh, charger.Session.DeliveredAt));
    }

    [Fact]
    public void A_queue_that_drains_is_not_taken_for_a_slow_clock()
    {
        var id = charger.Start();
        charger.After(120);
        foreach (var minute in Enumerable.Range(1, 60))
        {
            charger.After(0.1);
            charger.Meter(id, Noon.AddMinutes(minute), Sample($"{minute * 100}"));
        }

        Assert.Equal((6, Noon.AddHours(1)), (charger.DeliveredKwh, charger.Session.DeliveredAt));
    }

    [Fact]
    public void A_pause_is_a_reading_of_no_power_and_not_an_end()
    {
        charger.Start();
        charger.Call(
            "StatusNotification",
            new
            {
                connectorId = 1,
                status = "SuspendedEV",
                timestamp = charger.After(5),
            }
        );

        Assert.Equal((Power.Zero, null), (charger.Session.MeasuredPower, charger.Session.EndedAt));
    }

    [Fact]
    public void A_transaction_that_began_under_another_server_is_adopted()
    {
        charger.Meter(77, Noon, Sample("50000"));
        charger.Stop(77, 53_000, charger.After(30));

        Assert.Equal(3, charger.DeliveredKwh);
    }

    [Fact]
    public void Two_cars_at_one_station_share_a_feeder_with_its_rating()
    {
        charger.Start(connectorId: 1);
        Assert.Equal("street", charger.Session.FeederId);

        charger.Start(connectorId: 2, at: charger.After(1));

        var station = Assert.Single(charger.Messages.OfType<FeederRegistered>());
        Assert.Equal(("street", 22), (station.ParentId, station.MaxKw));
        Assert.Equal([station.FeederId, station.FeederId], charger.Sessions.Select(session => session.FeederId));
    }

    [Fact]
    public void With_a_list_of_tags_only_those_get_a_session()
    {
        var closed = new PaperCharger(new Ocpp16()) { Settings = new() { AllowedTags = ["04AB"] } };
        Assert.Equal("Invalid", (string)closed.Call("Authorize", new { idTag = "other" })["idTagInfo"]["status"]);
        Assert.Equal(
            "Invalid",
            (string)closed.Call("StartTransaction", new { connectorId = 1, idTag = "other" })["idTagInfo"]["status"]
        );
        closed.Meter(77, Noon, Sample("1"));
        Assert.Empty(closed.Sessions);

        closed.Start(idTag: "04ab");
        Assert.Single(closed.Sessions);
    }
}
