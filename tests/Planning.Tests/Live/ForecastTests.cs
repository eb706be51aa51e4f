using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Planning.Tests;

/// <summary>Cars whose drivers state no departure or no energy. Prices are 150, and 50 from hour 10 to hour 14.</summary>
public sealed class ForecastTests
{
    private static readonly double[] CheapNight =
    [
        .. Enumerable.Range(0, 60).Select(hour => hour is >= 10 and < 14 ? 50.0 : 150),
    ];

    [Fact]
    public void With_no_history_a_car_charges_at_once_and_without_end()
    {
        var site = Garage(50, []).With(Unstated("car")).Plan(0);

        Assert.Equal(48 * 11, site["car"].Schedule.KwhIn(0, 48), 0.01);
    }

    [Fact]
    public void A_regular_who_stays_the_night_charges_in_the_cheap_hours()
    {
        var site = Garage(50, Nights("car", hours: 18, kwh: 12)).With(Unstated("car")).Plan(0);

        Assert.InRange(site["car"].Schedule.KwhIn(0, 10), 0, 3);
        Assert.Equal(44, site["car"].Schedule.KwhIn(10, 14), 0.01);
        Assert.InRange(site["car"].Departure, At(17.5), At(18.5));
        Assert.InRange(site["car"].MinEnergy.KilowattHours, 11, 14);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(80.0)]
    public void Small_needs_in_the_past_do_not_cap_a_large_one(double? maxKwh)
    {
        var car = Unstated("car") with { MaxEnergy = maxKwh is { } most ? Kwh(most) : null };
        var site = Garage(50, Nights("car", hours: 18, kwh: 9)).With(car).Plan(0);

        Assert.InRange(site["car"].Schedule.KwhIn(0, 18), 60, maxKwh ?? 200);
        Assert.InRange(site["car"].Schedule.KwhIn(0, 60), 60, maxKwh ?? 1000);
    }

    [Fact]
    public void The_drivers_habits_go_before_the_chargers_and_those_before_the_sites()
    {
        PastSession[] past =
        [
            .. Enumerable.Range(0, 5).SelectMany(index => Nights($"other{index}", hours: 18, kwh: 30)),
            .. Nights("shared", hours: 8, kwh: 20),
            .. Nights("elsewhere", hours: 2, kwh: 6).Select(night => night with { DriverId = "ann" }),
        ];
        var site = Garage(50, past)
            .With(
                Unstated("stranger"),
                Unstated("shared"),
                Unstated("ann") with
                {
                    ChargerId = "shared",
                    DriverId = "ann",
                }
            )
            .Plan(0);

        Assert.InRange(site["stranger"].Departure, At(17), At(18.5));
        Assert.InRange(site["shared"].Departure, At(7.5), At(8.5));
        Assert.InRange(site["ann"].Departure, At(1.5), At(2.5));
        Assert.True(
            site["ann"].MinEnergy < site["shared"].MinEnergy && site["shared"].MinEnergy < site["stranger"].MinEnergy
        );
    }

    [Fact]
    public void Sessions_that_ended_while_the_car_still_drew_only_raise_the_forecast()
    {
        var cutShort = Nights("car", hours: 18, kwh: 10).Select(night => night with { IsLowerBound = true });

        Assert.InRange(Garage(50, [.. cutShort]).With(Unstated("car")).Plan(0)["car"].MinEnergy.KilowattHours, 20, 40);
    }

    [Fact]
    public void Expected_cars_are_not_held_to_a_cap_that_stopped_them()
    {
        var capped = Nights("car", hours: 18, kwh: 10)
            .Select(night => night with { IsLowerBound = true, WasCapped = true });

        var expected = SessionHistory.Of(capped, new() { TimeZone = "UTC" }).Expected(At(-1), At(23));

        Assert.InRange(expected.Sum(car => car.MinEnergy.KilowattHours), 20, 40);
    }

    [Fact]
    public void A_higher_unmet_cost_charges_earlier_and_none_still_charges()
    {
        PastSession[] past = [.. Nights("car", hours: 18, kwh: 20), .. Nights("car", hours: 4, kwh: 20).Take(1)];
        double KwhBy(double hours, double unmetCost)
        {
            var site = Garage(50, past).With(Unstated("car"));
            site.Input = site.Input with { Settings = site.Input.Settings with { UnmetCost = unmetCost } };
            return site.Plan(0)["car"].Schedule.KwhIn(0, hours);
        }

        Assert.Equal(0, KwhBy(10, unmetCost: 0.3));
        Assert.InRange(KwhBy(4, unmetCost: 20), 20, 44);
        Assert.InRange(KwhBy(18, unmetCost: 0), 44, 200);
    }

    [Fact]
    public void Scarce_room_goes_to_the_car_that_is_likely_to_leave_first()
    {
        PastSession[] past = [.. Nights("errand", hours: 2, kwh: 15), .. Nights("night", hours: 18, kwh: 15)];
        var site = Garage(11, past, prices: [100]).With(Unstated("night"), Unstated("errand")).Plan(0);

        Assert.Equal((11, 0), (site["errand"].Schedule.KwAt(0.5), site["night"].Schedule.KwAt(0.5)));
        Assert.InRange(site["night"].Schedule.KwhIn(0, 18), 15, 200);
    }

    [Fact]
    public void A_priority_goes_before_urgency_and_the_car_that_loses_is_reported()
    {
        PastSession[] past = [.. Nights("errand", hours: 2, kwh: 15), .. Nights("night", hours: 18, kwh: 30)];
        var first = Unstated("night") with { Priority = 1, ChargeNow = true };
        var site = Garage(11, past, prices: [100]).With(first, Unstated("errand")).Plan(0);

        Assert.Equal(22, site["night"].Schedule.KwhIn(0, 2), 0.01);
        Assert.Equal(Site, site["errand"].Shortfall?.BottleneckFeederId);
        Assert.True(site.Alerts(PlanAlert.Shortfall, "errand"));
    }

    [Fact]
    public void What_a_car_is_offered_beyond_its_likely_need_yields_to_a_stated_one()
    {
        var site = Garage(11, Nights("car", hours: 18, kwh: 9))
            .With(Unstated("car"))
            .With(Stay("stated", 0, 14, 11, 33))
            .Plan(0);

        Assert.Equal(33, site["stated"].Schedule.KwhIn(10, 14), 1.0);
        Assert.All(site.Last.Sessions, plan => Assert.Null(plan.Shortfall));
        Assert.All(Enumerable.Range(0, 200), quarter =>
            Assert.InRange(site.Last.Sessions.Sum(plan => plan.Schedule.KwAt(quarter / 4.0)), 0, 11)
        );
    }

    [Fact]
    public void A_stated_energy_is_given_exactly_when_only_the_departure_is_unknown()
    {
        var site = Garage(50, Nights("car", hours: 18, kwh: 9))
            .With(Unstated("car") with { MinEnergy = Kwh(30) })
            .Plan(0);

        Assert.Equal(30, site["car"].Schedule.KwhIn(0, 14), 0.01);
        Assert.Equal(30, site["car"].Schedule.Energy.KilowattHours, 0.01);
    }

    [Fact]
    public void A_stated_departure_lets_a_newcomer_wait_and_does_not_end_its_charging()
    {
        var site = Garage(50, []).With(Unstated("car") with { Departure = At(24) }).Plan(0);

        Assert.Equal((0, 44), (site["car"].Schedule.KwhIn(0, 10), site["car"].Schedule.KwhIn(10, 14)));
        Assert.Equal(11, site["car"].Schedule.KwAt(30));
    }

    [Fact]
    public void Charge_now_ignores_the_price_but_not_the_limit()
    {
        var car = LiveSite.Plugged(Stay("car", 0, 18, 11, 14)) with { ChargeNow = true };
        var site = Garage(7, []).With(car).Plan(0);

        Assert.Equal(Drawing((0, 2, 7)), site["car"].Schedule);
        Assert.Null(site["car"].Shortfall);
    }

    [Fact]
    public void A_car_that_must_not_be_paused_is_not_although_it_states_nothing()
    {
        var site = Garage(11, Nights("car", hours: 18, kwh: 12))
            .With(Unstated("car") with { NeverPause = true })
            .Plan(0);

        Assert.Equal((At(0), 1), (site["car"].Schedule.Periods[0].Start, site["car"].Schedule.Starts()));
    }

    [Fact]
    public void A_low_state_of_charge_outweighs_small_needs_in_the_past()
    {
        var site = Garage(50, Nights("car", hours: 18, kwh: 5))
            .With(Unstated("car") with { SocPercent = 10, SocPercentAt = At(0) })
            .Plan(0);
        Assert.InRange(site["car"].MinEnergy.KilowattHours, 38, 55);

        // 11 kWh for 11 points shows a battery of 100 kWh.
        site.Change("car", car => car with { ChargeNow = true }).Plan(0);
        site.Change("car", car => car with { SocPercent = 21, SocPercentAt = At(1) }).Read("car", 1, kwh: 11, kw: 11);
        Assert.InRange(site["car"].MinEnergy.KilowattHours, 70, 90);
    }

    [Fact]
    public void A_car_that_wakes_gets_its_full_power_back_although_its_meter_reports_seldom()
    {
        var site = Garage(11, []).With(Unstated("car")).Plan(0).Read("car", 0, kwh: 0).Read("car", 0.75, kwh: 0);
        var smallOfferKw = site["car"].Schedule.KwAt(1);
        Assert.InRange(smallOfferKw, 1, 5);

        site.Read("car", 1.5, kwh: 0.75 * smallOfferKw);

        Assert.Equal(11, site["car"].Schedule.KwAt(1.5));
    }

    [Fact]
    public void A_minimum_power_that_is_corrected_upwards_lifts_a_small_offer_with_it()
    {
        var site = Garage(11, []).With(Unstated("car")).Plan(0).Read("car", 0.1, kwh: 0, kw: 0);

        site.Change("car", car => car with { MinPower = Kw(5) }).Plan(0.2);

        Assert.InRange(site["car"].Schedule.KwAt(0.2), 5, 11);
    }

    [Fact]
    public void A_car_announced_for_beyond_the_horizon_is_planned_before_it_comes()
    {
        var site = Garage(11, []).With(Unstated("car")).Change("car", car => car with { Arrival = At(8) });
        site.Input = site.Input with { Settings = site.Input.Settings with { HorizonHours = 1 } };

        Assert.InRange(site.Plan(0).Last.ValidUntil, At(1), At(8));
        Assert.Equal(11, site.Plan(site.Last.ValidUntil)["car"].Schedule.KwAt(8));
    }

    [Fact]
    public void A_remainder_that_gets_no_power_is_not_planned_again_every_few_seconds()
    {
        var site = Garage(0, []).With(Stay("car", 0, 1, 11, 0.05)).Plan(2);

        Assert.Equal(At(2.25), site.Last.ValidUntil);
    }

    [Fact]
    public void A_car_that_obeys_a_tiny_offer_is_not_taken_for_full()
    {
        var site = Garage(0.3, []).With(Stay("car", 0, 10, 11, 20)).Plan(0);

        Assert.False(site.Read("car", 1, kwh: 0.3, kw: 0.3)["car"].Meter.IsFull);
    }

    [Fact]
    public void A_bid_counts_on_the_likely_energy_and_not_on_the_offer()
    {
        var site = Garage(50, Nights("car", hours: 18, kwh: 12));
        var offered = site.With(Unstated("car")).Plan(0)["car"].Schedule;

        var problem = LivePlanner.Problem(
            site.Input with
            {
                Sessions = [LiveSite.Planned(Unstated("car"), offered)],
            },
            At(0),
            At(24)
        );

        Assert.InRange(offered.KwhIn(0, 24), 100, 300);
        Assert.InRange(problem.Sessions.Sum(part => part.MaxEnergy.KilowattHours), 11, 14);
    }

    [Fact]
    public void Readings_of_a_car_that_follows_its_schedule_change_nothing()
    {
        var site = Garage(50, Nights("car", hours: 18, kwh: 30)).With(Unstated("car")).Plan(0);
        var sent = site["car"].Schedule;
        for (var hours = 0.1; hours < 5.9; hours += 0.1)
        {
            Assert.Empty(site.Read("car", hours, kwh: sent.KwhIn(0, hours), kw: sent.KwAt(hours)).Changed);
        }
    }

    [Fact]
    public void A_car_that_stops_under_its_offer_is_full_and_makes_room_until_it_draws_again()
    {
        var site = Garage(11, [])
            .With(Unstated("full"))
            .Plan(0)
            .Read("full", 0.25, kwh: 2.75, kw: 11)
            .Read("full", 0.5, kwh: 4, kw: 0);

        Assert.True(site["full"].Meter.IsFull);
        Assert.Equal(Kwh(4), site.Plan(3)["full"].Delivered);
        Assert.DoesNotContain(site.Last.Alerts, alert => alert.SessionId == "full");

        Assert.InRange(site["full"].Schedule.KwAt(3), 1.38, 4.2);
        Assert.Equal(11, site.With(Unstated("next") with { Arrival = At(3) }).Plan(3)["next"].Schedule.KwAt(3));

        site.Unplug(car => car.Id == "next");
        site.Plan(3.5).Read("full", 4, kwh: 4.5, kw: 4.14);
        Assert.Equal((false, 11), (site["full"].Meter.IsFull, site["full"].Schedule.KwAt(4)));
    }

    [Fact]
    public void A_full_car_makes_room_also_where_its_driver_asked_for_more()
    {
        var site = Garage(11, [])
            .With(Stay("full", 0, 4, 11, 44))
            .Plan(0)
            .Read("full", 0.25, kwh: 2.75, kw: 11)
            .Read("full", 0.5, kwh: 4, kw: 0);

        Assert.InRange(site["full"].Schedule.KwAt(0.5), 1.38, 4.2);
        Assert.Equal(11, site.With(Stay("next", 1, 4, 11, 33)).Plan(1)["next"].Schedule.KwAt(1));
        Assert.Null(site["next"].Shortfall);
    }

    [Fact]
    public void A_meter_that_reports_only_energy_shows_a_full_car_too()
    {
        var site = Garage(11, []).With(Unstated("car")).Plan(0).Read("car", 1, kwh: 7).Read("car", 2, kwh: 7);

        Assert.True(site["car"].Meter.IsFull);
    }

    [Fact]
    public void A_paused_car_is_not_full_and_one_that_does_not_wake_is_reported_and_keeps_an_offer()
    {
        var paused = Rated(11) with { Limits = [new(At(1), At(2), new(Power.Zero))] };
        var site = new LiveSite([paused], Hourly(100)).With(Unstated("car")).Plan(0).Read("car", 0.9, kwh: 9.9, kw: 11);

        Assert.False(site.Read("car", 1.5, kwh: 11, kw: 0)["car"].Meter.IsFull);
        Assert.False(site.Alerts(PlanAlert.NotDrawing, "car"));

        Assert.False(site.Read("car", 2.1, kwh: 11, kw: 0)["car"].Meter.IsFull);
        Assert.True(site.Alerts(PlanAlert.NotDrawing, "car"));
        Assert.True(site["car"].Schedule.KwAt(2.1) > 0);
        Assert.Equal(11, site.Read("car", 2.7, kwh: 11, kw: 0)["car"].Schedule.KwAt(2.7));
    }

    private static SessionRecord Unstated(string id) =>
        new(id)
        {
            ChargerId = id,
            FeederId = Site,
            Arrival = Noon,
            MaxPower = Kw(11),
        };

    /// <summary>Four weeks of stays that begin at noon.</summary>
    private static PastSession[] Nights(string chargerId, double hours, double kwh) =>
        [
            .. Enumerable
                .Range(1, 28)
                .Select(day => new PastSession(
                    chargerId,
                    Site,
                    At(-24 * day),
                    At(hours - (24 * day)),
                    Kw(11),
                    Kwh(kwh)
                )),
        ];

    private static LiveSite Garage(double fuseKw, PastSession[] past, double[] prices = null)
    {
        var site = new LiveSite(fuseKw, prices ?? CheapNight);
        site.Input = site.Input with { History = SessionHistory.Of(past, site.Input.Settings) };
        return site;
    }
}
