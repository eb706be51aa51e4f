using Aggregator.Contracts;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Transactions;
using static Aggregator.Gateways.Tests.PaperCharger;

namespace Aggregator.Gateways.Tests;

/// <summary>What a charger draws counts against its feeder, and what it cannot draw goes to its neighbour.</summary>
public sealed class EvidenceTests
{
    [Theory]
    [InlineData("1.6", true)]
    [InlineData("1.6", false)]
    [InlineData("2.0.1", true)]
    [InlineData("2.0.1", false)]
    public void Readings_that_go_on_after_a_stray_Available_win_the_room_back(string version, bool reportsPower)
    {
        var garage = new PaperGarage(version, 11) { ReportsPower = reportsPower }.Start();
        garage.Run(5.5);
        garage.Status("Available");

        garage.Run(0.5);
        Assert.Equal((10.971, 0), (garage.CarKw, garage.NeighbourKw));

        garage.Run(4);
        var sessions = garage.Charger.Sessions.FindAll(session => session.ChargerId == "CP");
        Assert.Equal(10.971 / 6, sessions.Sum(session => session.Delivered.Value.KilowattHours), 0.002);
        Assert.Equal((Noon.AddHours(4), 1), (garage.Session.Departure, garage.Session.Priority));
    }

    [Theory]
    [InlineData("1.6")]
    [InlineData("2.0.1")]
    public void A_status_takes_back_a_stray_Available_where_there_are_no_readings(string version)
    {
        var garage = new PaperGarage(version, 11) { ReadingSeconds = null }.Start();
        garage.Run(5);

        garage.Status("Available");
        garage.Status("Charging");

        Assert.Equal((10.971, 0), (garage.CarKw, garage.NeighbourKw));
    }

    [Theory]
    [InlineData("1.6")]
    [InlineData("2.0.1")]
    public void A_session_that_a_message_has_ended_is_replaced_while_its_transaction_goes_on(string version)
    {
        var garage = new PaperGarage(version, 11).Start();
        garage.Run(2);

        garage.Charger.Take(new SessionEnded { OccurredAt = garage.Charger.Now, SessionId = garage.Session.Id });
        garage.Run(2);

        Assert.Equal((10.971, 0), (garage.CarKw, garage.NeighbourKw));
    }

    [Theory]
    [InlineData("1.6", 10, 1, 20)]
    [InlineData("2.0.1", 30, 1, 30)]
    [InlineData("1.6", 60, 1, 60)]
    [InlineData("1.6", 10, 100, 240)]
    [InlineData("2.0.1", 60, 100, 240)]
    [InlineData("1.6", 900, 1, 900)]
    [InlineData("1.6", 3600, 100, 3600)]
    public void An_energy_register_alone_shows_a_car_that_ignores_its_limit(
        string version,
        int readingSeconds,
        int registerStepWh,
        int seenAfterSeconds
    )
    {
        var garage = new PaperGarage(version, 16)
        {
            ReportsPower = false,
            ReadingSeconds = readingSeconds,
            RegisterStepWh = registerStepWh,
            Car = _ => 11_000,
        }.Start();
        garage.OfferAtMost(5);
        Assert.Equal(22, garage.CarKw + garage.NeighbourKw);

        garage.Run(seenAfterSeconds / 60.0);

        // A coarse register gives only a bound on the power, and that counts.
        Assert.InRange(garage.CarKw + garage.NeighbourKw, registerStepWh == 1 ? 15 : 11, 16.2);
    }

    [Fact]
    public void An_overdraw_counts_until_the_next_reading_of_a_meter_that_reports_hourly()
    {
        var garage = new PaperGarage("1.6", 16)
        {
            ReportsPower = false,
            ReadingSeconds = 3600,
            Car = _ => 11_000,
        }.Start();
        garage.OfferAtMost(5);
        garage.Run(60);

        for (var minute = 0; minute < 120; minute += 5)
        {
            Assert.InRange(garage.CarKw + garage.NeighbourKw, 15, 16.2);
            garage.Run(5);
        }
    }

    [Theory]
    [InlineData(10, 1)]
    [InlineData(10, 100)]
    [InlineData(60, 10)]
    [InlineData(60, 100)]
    [InlineData(900, 100)]
    public void A_car_that_obeys_a_cut_is_not_accused_by_its_register(int readingSeconds, int registerStepWh)
    {
        var garage = new PaperGarage("1.6", 11)
        {
            ReportsPower = false,
            ReadingSeconds = readingSeconds,
            RegisterStepWh = registerStepWh,
        }.Start();
        garage.Run(20.5);
        garage.Limit(5);

        for (var step = 0; step < 60; step++)
        {
            Assert.InRange(garage.Run(0.5).Min(), 4.9, 5);
            Assert.False(garage.Session.IsOverdrawing);
        }
    }

    [Fact]
    public void A_pause_does_not_mask_the_energy_readings_after_it()
    {
        var garage = new PaperGarage("1.6", 11) { ReportsPower = false, ReadingSeconds = 900 }.Start();
        garage.Run(16);
        garage.Limit(0);
        garage.Status("SuspendedEVSE");

        garage.Car = _ => 11_000;
        garage.Run(14);

        Assert.True(garage.Session.IsOverdrawing);
    }

    [Theory]
    [InlineData("1.6")]
    [InlineData("2.0.1")]
    public void A_faulted_connector_is_reported_and_gives_up_its_room_until_it_recovers(string version)
    {
        var garage = new PaperGarage(version, 11) { ReadingSeconds = null }.Start();
        garage.Run(1);

        garage.Status("Faulted");
        garage.Run(90);
        Assert.Equal((0, 11), (garage.CarKw, garage.NeighbourKw));
        var alert = Assert.Single(garage.Charger.Alerts);
        Assert.Equal((ConnectorStatuses.FaultedAlert, garage.Session.Id), (alert.Kind, alert.SessionId));

        garage.Status("Charging");
        Assert.Equal((10.971, 0), (garage.CarKw, garage.NeighbourKw));
    }

    [Fact]
    public void A_connector_that_draws_though_it_is_faulted_counts_again()
    {
        var garage = new PaperGarage("1.6", 11) { Car = _ => 11_000 }.Start();
        garage.Run(1.5);

        garage.Status("Faulted");
        garage.Run(0.5);

        Assert.Equal(0, garage.NeighbourKw);
    }

    [Theory]
    [InlineData("1.6", 0)]
    [InlineData("2.0.1", 3)]
    public void A_transaction_that_a_reboot_has_lost_gives_up_its_room(string version, double minutes)
    {
        var garage = new PaperGarage(version, 11).Start();
        garage.Run(5.5);
        garage.ReadingSeconds = null;

        garage.Charger.Call("BootNotification", new { });
        garage.Status("Preparing");
        garage.Run(minutes);

        Assert.Equal(11, garage.NeighbourKw);
    }

    [Theory]
    [InlineData("1.6")]
    [InlineData("2.0.1")]
    public void A_transaction_that_outlives_a_reboot_keeps_its_session(string version)
    {
        var garage = new PaperGarage(version, 11) { ReadingSeconds = 900 }.Start();
        garage.Run(1);

        garage.Charger.Call("BootNotification", new { });
        garage.Status("Charging");

        Assert.Equal(10.971, garage.Run(40).Min());
        Assert.Single(garage.Charger.Rows);
    }

    [Theory]
    [InlineData("1.6")]
    [InlineData("2.0.1")]
    public void One_SuspendedEV_frees_the_room_for_as_long_as_nothing_else_is_said(string version)
    {
        var garage = new PaperGarage(version, 11) { ReadingSeconds = null, Car = _ => 0 }.Start();
        garage.Status("SuspendedEV");
        garage.Run(3);

        List<double> neighbourKw = [];
        for (var minute = 0; minute < 180; minute++)
        {
            neighbourKw.Add(garage.NeighbourKw);
            garage.Run(1);
        }

        // The sleeping car keeps 6 A, and is tried at full power now and then.
        Assert.Equal(6.86, neighbourKw[0], 0.01);
        Assert.InRange(neighbourKw.Average(), 5.5, 6.86);
    }

    [Theory]
    [InlineData("1.6", "SuspendedEV", true)]
    [InlineData("1.6", "SuspendedEVSE", false)]
    [InlineData("1.6", "Finishing", false)]
    [InlineData("2.0.1", "SuspendedEV", true)]
    [InlineData("2.0.1", "SuspendedEVSE", false)]
    public void Only_a_pause_by_the_car_shows_that_it_is_full(string version, string status, bool isFull)
    {
        var garage = new PaperGarage(version, 11).Start(statesNeed: false);
        garage.Run(10.5);

        garage.Status(status);

        Assert.Equal(isFull, garage.Session.Meter.IsFull);
    }

    [Theory]
    [InlineData("1.6")]
    [InlineData("2.0.1")]
    public void A_car_that_we_pause_is_not_full(string version)
    {
        var garage = new PaperGarage(version, 11).Start(statesNeed: false);
        garage.Run(10.5);

        garage.Limit(0);
        garage.Status("SuspendedEVSE");

        Assert.False(garage.Session.Meter.IsFull);
    }

    [Theory]
    [InlineData("1.6")]
    [InlineData("2.0.1")]
    public void A_car_that_wakes_from_its_chargers_pause_is_not_full(string version)
    {
        var garage = new PaperGarage(version, 11).Start(statesNeed: false);
        garage.Run(10.5);

        garage.Status("SuspendedEVSE");
        garage.Status("SuspendedEV");

        Assert.False(garage.Session.Meter.IsFull);
        Assert.All(garage.Run(5), kilowatts => Assert.InRange(kilowatts, 10.9, 11));
    }

    [Fact]
    public void A_car_that_may_not_charge_and_does_is_offered_nothing_and_counts()
    {
        var garage = new PaperGarage("1.6", 12)
        {
            Charger = new(new Ocpp16(), ratingKw: 11) { Settings = new() { AllowedTags = ["another"] } },
            Car = _ => 11_000,
        };

        garage.Start().Run(2);

        Assert.Equal(1, garage.NeighbourKw);
        Assert.Empty(garage.Session.Followed.Periods);
    }

    [Theory]
    [InlineData("1.6")]
    [InlineData("2.0.1")]
    public void A_draw_outside_any_transaction_is_a_session_while_it_lasts(string version)
    {
        var charger = new PaperCharger(version == "1.6" ? new Ocpp16() : new Ocpp201());

        Read(0);
        Assert.Empty(charger.Sessions);
        Read(7000);
        Assert.Equal((7, 0), (charger.Session.MeasuredPower?.Kilowatts, charger.Session.MaxPower?.Kilowatts));
        Read(0);
        Assert.NotNull(charger.Session.EndedAt);

        void Read(double watts) =>
            charger.Call(
                "MeterValues",
                new
                {
                    connectorId = 1,
                    evseId = 1,
                    meterValue = new[] { new { timestamp = charger.After(1), sampledValue = new[] { Watts(watts) } } },
                }
            );
    }

    [Theory]
    [InlineData("1.6", "2026-03-02T04:00:00", 0)]
    [InlineData("2.0.1", "2026-03-02T04:00:00", 0)]
    [InlineData("1.6", "2026-03-02T17:45:00", 0)]
    [InlineData("1.6", "2026-03-02T04:00:00-08:00", 0)]
    [InlineData("1.6", "2026-03-02T04:00:00Z", 480)]
    [InlineData("1.6", "2026-03-02T11:20:00", 40)]
    public void A_start_without_an_offset_is_in_local_time_where_that_fits(
        string version,
        string timestamp,
        double minutesAgo
    )
    {
        var charger = new PaperCharger(version == "1.6" ? new Ocpp16() : new Ocpp201());

        charger.Call(
            version == "1.6" ? "StartTransaction" : "TransactionEvent",
            new
            {
                connectorId = 1,
                eventType = "Started",
                evse = new { id = 1 },
                transactionInfo = new { transactionId = "T" },
                timestamp,
            }
        );

        Assert.Equal(Noon.AddMinutes(-minutesAgo), charger.Session.Arrival);
    }

    [Fact]
    public void An_arrival_is_put_right_once_the_clock_has_proved_slow()
    {
        var charger = new PaperCharger(new Ocpp16());
        var id = charger.Start(at: Noon.AddHours(-8));

        charger.Meter(id, charger.After(1).AddHours(-8), Sample("100"));

        Assert.InRange(charger.Session.Arrival.Value, Noon, Noon.AddSeconds(1));
    }
}
