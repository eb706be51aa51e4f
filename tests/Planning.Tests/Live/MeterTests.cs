using Aggregator.Planning.Live;

namespace Aggregator.Planning.Tests;

/// <summary>Cars that do not do as they are told, and meters that lie. Each case was reported from the field.</summary>
public sealed class MeterTests
{
    [Fact]
    public void A_car_that_got_less_than_planned_is_given_the_rest()
    {
        var site = new LiveSite(20, 10, 20, 30, 40).With(Stay("car", 0, 4, 10, 15)).Plan(0).Read("car", 1, kwh: 6);

        Assert.Equal((Kwh(6), Kwh(9)), (site["car"].Delivered, site["car"].Schedule.Energy));
    }

    [Fact]
    public void Without_readings_a_car_is_taken_to_follow_its_setpoints()
    {
        var site = new LiveSite(20, 10, 20, 30, 40).With(Stay("car", 0, 4, 10, 15)).Plan(0).Plan(1);

        Assert.Equal(Kwh(10), site["car"].Delivered);
        Assert.Empty(site.Changed);
    }

    [Fact]
    public void Readings_that_agree_with_the_plan_change_nothing()
    {
        var site = Charging();

        Assert.All(Enumerable.Range(1, 20), step =>
            Assert.Empty(site.Read("car", step / 20.0, kwh: (step / 2.0) - 0.004, kw: 9.9).Changed)
        );
        Assert.Empty(site.Last.Alerts);
    }

    [Theory]
    [InlineData(null, 3.0)]
    [InlineData(0.75, null)]
    public void A_car_that_takes_less_than_offered_gives_its_room_to_others(double? kwh, double? kw)
    {
        var site = new LiveSite(11, 50, 50)
            .With(Stay("slow", 0, 2, 11, 22))
            .Plan(0)
            .Read("slow", 0, kwh: 0)
            .Read("slow", 0.25, kwh, kw);

        site.With(Stay("other", 0.25, 2, 11, 22)).Plan(0.25);

        Assert.InRange(site["slow"].Schedule.Periods.Max(period => period.Power.Kilowatts), 3, 3.5);
        Assert.InRange(site["other"].Schedule.KwhIn(0.25, 2), 7.5 * 1.75, 11 * 1.75);
    }

    [Fact]
    public void A_slow_car_is_planned_at_its_own_power_and_offered_more_once_it_takes_all()
    {
        var site = new LiveSite(50, 10, 20, 30, 40)
            .With(Stay("car", 0, 4, 22, 33))
            .Plan(0)
            .Read("car", 0.1, kwh: 1.1, kw: 11);
        var offered = site["car"].Schedule.KwAt(0.1);

        Assert.InRange(offered, 11, 12);
        Assert.InRange(site["car"].Schedule.Periods[^1].End, At(2.75), At(3.25));
        Assert.Equal(22, site.Read("car", 0.2, kw: offered)["car"].Schedule.KwAt(0.2));
    }

    [Fact]
    public void A_charger_that_ignores_its_limit_counts_at_its_draw_until_it_obeys()
    {
        var site = new LiveSite(12, 10, 20, 30).With(Stay("rogue", 0, 1, 4, 4), Stay("other", 0, 3, 11, 16)).Plan(0);
        Assert.Equal(8, site["other"].Schedule.KwAt(0.1));

        site.Read("rogue", 0.1, kw: 11);
        Assert.Equal(1, site["other"].Schedule.KwAt(0.1));
        Assert.True(site.Alerts(PlanAlert.Overdrawing, "rogue"));

        site.Read("rogue", 0.2, kw: 4);
        Assert.Equal(8, site["other"].Schedule.KwAt(0.2));
        Assert.False(site.Alerts(PlanAlert.Overdrawing, "rogue"));
    }

    [Fact]
    public void A_car_that_draws_while_paused_takes_room_in_every_feeder_above_it()
    {
        var site = new LiveSite([Rated(10), Rated(20, "garage", Site)], Hourly(90, 10)).With(
            Stay("paused", 0, 2, 7, 7, "garage"),
            Stay("other", 0, 1, 10, 10)
        );

        Assert.Equal(3, site.Plan(0).Read("paused", 0.1, kw: 7)["other"].Schedule.KwAt(0.1));
    }

    [Fact]
    public void A_car_that_has_not_begun_to_draw_keeps_the_power_granted_to_it()
    {
        var site = new LiveSite(10, 10, 90).With(Stay("waking", 0, 1, 10, 10), Stay("other", 0, 2, 10, 10)).Plan(0);

        Assert.Empty(site.Read("waking", 0.01, kw: 0).Changed);
        Assert.Equal(0, site["other"].Schedule.KwAt(0.01));
    }

    [Fact]
    public void A_car_that_sleeps_raises_an_alert_keeps_a_small_offer_and_is_tried_again()
    {
        var site = Charging().Read("car", 0.1, kwh: 0, kw: 0);

        Assert.True(site.Alerts(PlanAlert.NotDrawing, "car"));
        Assert.InRange(site["car"].Schedule.KwAt(0.1), 1.38, 2);
        Assert.Equal(10, site.Read("car", 0.7, kwh: 0, kw: 0)["car"].Schedule.KwAt(0.7));
    }

    [Fact]
    public void A_meter_that_falls_silent_does_not_throttle_its_car_for_good()
    {
        var site = Charging().Read("car", 0.1, kw: 2);

        Assert.Equal(At(1.1), site.Last.ValidUntil);
        Assert.Equal(10, site.Plan(1.1)["car"].Schedule.KwAt(1.1));
    }

    [Theory]
    [InlineData(6_000)] // Watt hours sent as kilowatt hours.
    [InlineData(0)] // A momentary zero.
    [InlineData(4_082)] // The register's lifetime total among the session's own.
    public void A_lone_impossible_energy_does_not_move_the_plan(double kwh)
    {
        var site = Charging().Read("car", 0.5, kwh: 5).Read("car", 0.6, kwh);

        Assert.Empty(site.Changed);
        Assert.Equal(Kwh(6), site["car"].Delivered);
        Assert.True(site.Alerts(PlanAlert.ImplausibleReading, "car"));
        Assert.Empty(site.Read("car", 0.7, kwh: 7).Changed);
        Assert.Empty(site.Last.Alerts);
    }

    [Fact]
    public void A_lifetime_register_is_never_believed_however_steadily_it_counts() =>
        Assert.Equal(
            Kwh(7),
            Charging()
                .Read("car", 0.5, kwh: 4_081)
                .Read("car", 0.6, kwh: 4_082)
                .Read("car", 0.7, kwh: 4_083)["car"]
                .Delivered
        );

    [Fact]
    public void A_drop_is_believed_once_the_next_reading_confirms_it() =>
        Assert.Equal(
            Kwh(3),
            Charging().Read("car", 0.5, kwh: 5).Read("car", 0.6, kwh: 2).Read("car", 0.7, kwh: 3)["car"].Delivered
        );

    [Fact]
    public void An_absurd_power_takes_no_room_from_anyone()
    {
        var site = Charging().With(Stay("other", 0, 4, 10, 20)).Plan(0).Read("car", 0.5, kw: 234_600);

        Assert.Empty(site.Changed);
        Assert.Equal(PlanAlert.ImplausibleReading, Assert.Single(site.Last.Alerts).Kind);
    }

    [Fact]
    public void Three_phases_on_a_charger_registered_for_one_are_believed()
    {
        var site = new LiveSite(15, 50).With(Stay("car", 0, 1, 3.7, 3.7), Stay("other", 0, 1, 11, 11)).Plan(0);

        Assert.Equal(3.9, site.Read("car", 0.1, kw: 11.1)["other"].Schedule.KwAt(0.1));
    }

    [Fact]
    public void A_silent_charger_is_fixed_load()
    {
        var site = new LiveSite(10, 10, 90).With(Stay("silent", 0, 2, 7, 7), Stay("other", 0, 1, 10, 10));

        LiveSite.Silence(site.SessionOf("silent"), Drawing((0, 1, 7)));
        site.Plan(0);

        Assert.Equal(Drawing((0, 1, 3)), site["other"].Schedule);
    }

    private static LiveSite Charging() => new LiveSite(20, 10, 20, 30, 40).With(Stay("car", 0, 4, 10, 20)).Plan(0);
}
