using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Planning.Tests;

/// <summary>Wishes that are unknown, out of reach, overdue or far off.</summary>
public sealed class WishTests
{
    [Fact]
    public void A_target_out_of_reach_gets_all_there_is_and_spoils_no_other_plan()
    {
        var site = new LiveSite(50, 90, 10).With(Stay("greedy", 0, 0.75, 11, 26), Stay("other", 0, 2, 10, 10)).Plan(0);

        Assert.Equal([Drawing((0, 0.75, 11)), Drawing((1, 2, 10))], site.Last.Sessions.Select(plan => plan.Schedule));
        Assert.Equal(new Shortfall("greedy", Kwh(17.75), null), site["greedy"].Shortfall);
        Assert.True(site.Alerts(PlanAlert.Shortfall, "greedy"));
    }

    [Fact]
    public void With_no_prices_a_car_that_must_wait_for_another_follows_it_at_once()
    {
        var site = new LiveSite(15).With(Stay("red", 0, 8, 11, 30), Stay("blue", 0, 8, 11, 30));
        site.Input = site.Input with { Settings = site.Input.Settings with { Reserve = 1 } };

        Assert.All(site.Plan(0.02).Last.Sessions, plan => Assert.Equal(30, plan.Schedule.KwhIn(0, 6), 0.01));
    }

    [Fact]
    public void A_car_past_its_departure_and_still_short_keeps_charging_at_any_price()
    {
        var site = new LiveSite(50, 10, 500, 20).With(Stay("car", 0, 1, 10, 15)).Plan(0);
        Assert.Equal(At(1), site.Last.ValidUntil);

        Assert.Equal(Drawing((1, 1.5, 10)), site.Plan(1)["car"].Schedule);
        Assert.True(site.Alerts(PlanAlert.Overdue, "car"));
        Assert.Empty(site.Plan(1.2).Changed);
        Assert.Empty(site.Plan(1.5).Last.Alerts);
    }

    [Fact]
    public void An_overdue_car_behind_a_tight_feeder_is_served_within_the_limit_and_in_few_plans()
    {
        var site = new LiveSite(4, 50, 50, 50, 50, 50, 50).With(Stay("car", 0, 1, 11, 16)).Plan(0);
        var plans = 0;
        for (; site.Last.ValidUntil < At(6); plans++)
        {
            site.Plan(site.Last.ValidUntil);
        }

        Assert.Equal(16, site.Allowed("car").Energy.KilowattHours, 0.02);
        Assert.Equal(1, site.Allowed("car").Starts());
        Assert.All(site.Allowed("car").Periods, period => Assert.True(period.Power <= Kw(4)));
        Assert.InRange(plans, 1, 16);
    }

    [Fact]
    public void A_tiny_need_is_served_too() =>
        Assert.Equal(
            0.01,
            new LiveSite(50, 80).With(Stay("car", 0, 1, 10, 0.01)).Plan(0).Plan(0)["car"].Schedule.KwhIn(0, 1),
            0.001
        );

    [Fact]
    public void On_a_flat_tariff_a_car_starts_at_once()
    {
        var site = new LiveSite(50, 80, 80, 80, 80).With(Stay("car", 0.1, 4, 10, 9)).Plan(0.1);

        Assert.Equal(Drawing((0.1, 1, 10)), site["car"].Schedule);
    }

    [Fact]
    public void A_stay_beyond_the_horizon_is_not_forced_into_it()
    {
        var site = new LiveSite(50, 300, 300).With(Stay("parked", 0, 240, 3, 200)).Plan(0);

        Assert.Equal(Schedule.Empty, site["parked"].Schedule);
        Assert.Null(site["parked"].Shortfall);
        Assert.InRange(site.Last.ValidUntil, At(1), At(6));
    }

    [Theory]
    [InlineData(1, 50)]
    [InlineData(20, 7)] // A long-stay car park: two days of this feeder would not do for them all.
    public void Long_stays_are_served_in_full_as_the_horizon_moves_on(int cars, double siteKw)
    {
        var stays = Enumerable.Range(0, cars).Select(car => Stay($"car{car}", 0, 240, 11, 60)).ToList();
        var site = new LiveSite(siteKw, 50).With(stays).Plan(0);
        while (site.Last.ValidUntil < At(240))
        {
            site.Plan(site.Last.ValidUntil);
            Assert.All(site.Last.Sessions, plan => Assert.Null(plan.Shortfall));
        }

        Assert.All(stays, stay => Assert.Equal(60, site.Allowed(stay.Id).KwhIn(0, 240), 0.05));
    }

    [Fact]
    public void A_car_on_an_unknown_feeder_waits_with_an_alert()
    {
        var site = new LiveSite(50, 50).With(Stay("lost", 0, 1, 10, 5, "nowhere"), Stay("car", 0, 1, 10, 5)).Plan(0);

        Assert.Equal((Schedule.Empty, Kwh(5)), (site["lost"].Schedule, site["car"].Schedule.Energy));
        Assert.True(site.Alerts(PlanAlert.UnknownFeeder, "lost"));
    }

    [Fact]
    public void Every_setting_out_of_range_is_named()
    {
        Assert.Empty(new LiveSettings().Faults());
        Assert.Collection(
            new LiveSettings { Reserve = double.NaN, TimeZone = "Mars" }.Faults(),
            fault => Assert.StartsWith("Reserve", fault, StringComparison.Ordinal),
            fault => Assert.Contains("'Mars'", fault, StringComparison.Ordinal)
        );
    }
}
