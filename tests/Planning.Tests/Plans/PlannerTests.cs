using Aggregator.Domain;

namespace Aggregator.Planning.Tests;

public sealed class PlannerTests
{
    [Fact]
    public void Two_cars_share_the_cheap_hour_and_take_the_rest_in_the_next_cheapest()
    {
        PlanInput input = new(
            [Rated(10)],
            [Stay("early", 0, 2, 10, 10), Stay("late", 1, 3, 10, 5)],
            Hourly(90, 10, 50)
        );

        Assert.Equal([Drawing((1, 2, 10)), Drawing((2, 2.5, 10))], Planner.Plan(input).Schedules);
    }

    [Fact]
    public void A_stay_within_two_quarter_hours_gets_all_that_its_charger_can_give()
    {
        var plan = Planner.Plan(new([Rated(50)], [Stay("car", 5 / 60.0, 25 / 60.0, 12, 10)], Hourly(50)));

        Assert.Equal(Drawing((5 / 60.0, 25 / 60.0, 12)), plan.Schedules[0]);
        Assert.Equal([new Shortfall("car", Kwh(6), null)], plan.Shortfalls);
    }

    [Fact]
    public void Short_stays_are_served_in_a_fleet_too_large_for_a_slot_at_every_arrival()
    {
        var random = new Random(1);
        var crowd = Enumerable
            .Range(0, 20_000)
            .Select(car => Stay($"car{car}", 4 * random.NextDouble(), 20 + (4 * random.NextDouble()), 7, 10));
        PlanInput input = new(
            [Rated(60_000)],
            [Stay("brief", 1.02, 1.06, 10, 5), .. crowd],
            Hourly([.. Enumerable.Range(1, 24).Select(hour => 1.0 * hour)])
        );

        var plan = Planner.Plan(input);

        Assert.InRange(Fleet.Of(input).Grid.Count, 96, 300);
        Assert.Equal(Drawing((1.02, 1.06, 10)), plan.Schedules[0]);
        Assert.Equal("brief", Assert.Single(plan.Shortfalls).SessionId);
    }

    [Fact]
    public void Where_prices_are_equal_a_car_charges_early_and_in_one_piece()
    {
        var plan = Planner.Plan(
            new([Rated(11)], [Stay("a", 0, 6, 11, 11), Stay("b", 0, 6, 11, 22)], Hourly(80, 80, 80, 80, 80, 80))
        );

        Assert.All(plan.Schedules, schedule => Assert.Equal(1, schedule.Starts()));
        Assert.Equal(At(3), plan.Schedules.Max(schedule => schedule.Periods[^1].End));
    }

    [Fact]
    public void Optional_energy_is_taken_only_at_a_negative_price()
    {
        var car = Stay("car", 0, 3, 10, 5) with { MaxEnergy = Kwh(30) };

        Assert.Equal(Drawing((1, 2, 10)), Planner.Plan(new([Rated(50)], [car], Hourly(0, -40, 20))).Schedules[0]);
    }

    [Fact]
    public void A_shortfall_is_shared_and_names_its_bottleneck()
    {
        Feeder[] feeders = [Rated(100), Rated(9, "street", Site)];
        var plan = Planner.Plan(
            new(feeders, [Stay("a", 0, 1, 20, 6, "street"), Stay("b", 0, 1, 20, 12, "street")], Hourly(50))
        );

        Assert.Equal([new("a", Kwh(3), "street"), new Shortfall("b", Kwh(6), "street")], plan.Shortfalls);
    }

    [Fact]
    public void A_lower_limit_out_of_reach_is_reported_and_the_cars_come_as_near_as_they_can()
    {
        var site = Rated(50) with { Limits = [new(At(0), At(1), new(null, Kw(0)))], BaseLoad = Drawing((0, 1, -20)) };
        var plan = Planner.Plan(
            new(
                [site],
                [Stay("sunny", 0, 2, 8, 2) with { MaxEnergy = Kwh(30) }, Stay("late", 1, 2, 8, 4)],
                Hourly(90, 10)
            )
        );

        Assert.Equal([Drawing((0, 1, 8)), Drawing((1, 1.5, 8))], plan.Schedules);
        Assert.Equal([new LimitMiss(Site, At(0), Kwh(12))], plan.LowerLimitMisses);
    }

    [Fact]
    public void A_base_load_over_the_limit_is_reported_and_no_car_adds_to_it()
    {
        var plan = Planner.Plan(
            new([Rated(10) with { BaseLoad = Drawing((0, 1, 13)) }], [Stay("car", 0, 2, 5, 5)], Hourly(10, 90))
        );

        Assert.Equal(Drawing((1, 2, 5)), plan.Schedules[0]);
        Assert.Equal([new LimitMiss(Site, At(0), Kwh(3))], plan.BaseLoadExcesses);
    }

    [Fact]
    public void A_position_goes_before_cost()
    {
        PlanInput input = new([Rated(50)], [Stay("car", 0, 2, 10, 10)], Hourly(90, 10))
        {
            Position = [new(At(0), At(1), Kw(4))],
        };
        var plan = Planner.Plan(input);

        Assert.Equal(
            (4, 6, Energy.Zero),
            (plan.Schedules[0].KwhIn(0, 1), plan.Schedules[0].KwhIn(1, 2), plan.Deviation)
        );
    }

    [Fact]
    public void Flattening_fills_the_valley_of_the_base_load()
    {
        PlanInput input = new(
            [Rated(50) with { BaseLoad = Drawing((0, 1, 6)) }],
            [Stay("car", 0, 2, 10, 10)],
            Hourly(10, 90)
        );
        var schedule = Planner.Plan(input with { Objective = Objective.Flatten }).Schedules[0];

        Assert.Equal(2, schedule.KwAt(0.5), 0.01);
        Assert.Equal(8, schedule.KwAt(1.5), 0.01);
    }

    [Fact]
    public void No_sessions_make_an_empty_plan() =>
        Assert.Empty(Planner.Plan(new([Rated(10)], [], Hourly(50))).Schedules);
}
