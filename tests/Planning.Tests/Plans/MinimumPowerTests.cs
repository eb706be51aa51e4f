using Aggregator.Domain;

namespace Aggregator.Planning.Tests;

public sealed class MinimumPowerTests
{
    [Fact]
    public void Scarce_room_rotates_among_cars_rather_than_thin_them_all()
    {
        var cars = Enumerable.Range(0, 4).Select(car => Stay($"car{car}", 0, 4, 11, 20) with { MinPower = Kw(4.14) });
        PlanInput input = new([Rated(6)], [.. cars], Hourly(50, 60, 70, 80));

        var plan = Planner.Plan(input);

        Assert.Equal(80 - 24, Referee.Judge(input, plan.Schedules).ShortKwh, 0.1);
        Assert.All(plan.Schedules, schedule => Assert.InRange(schedule.Energy.KilowattHours, 4.5, 7.5));
    }

    [Fact]
    public void A_small_need_is_drawn_at_the_minimum_for_part_of_a_slot()
    {
        var plan = Planner.Plan(
            new([Rated(20)], [Stay("car", 0, 2, 11, 0.4) with { MinPower = Kw(4) }], Hourly(90, 10))
        );

        Assert.Equal(0.4, plan.Schedules[0].KwhIn(1, 1.25), 0.001);
        Assert.InRange(Assert.Single(plan.Schedules[0].Periods).Power.Kilowatts, 4, 11);
    }

    [Fact]
    public void Room_below_the_minimum_is_left_unused_and_named_as_the_cause()
    {
        var plan = Planner.Plan(
            new([Rated(3)], [Stay("car", 0, 2, 11, 5) with { MinPower = Kw(4.14) }], Hourly(50, 50))
        );

        Assert.Equal(Schedule.Empty, plan.Schedules[0]);
        Assert.Equal([new Shortfall("car", Kwh(5), Site)], plan.Shortfalls);
    }

    [Fact]
    public void Room_that_one_car_cannot_use_goes_to_a_car_that_can()
    {
        Session[] cars =
        [
            Stay("three-phase", 0, 2, 11, 10) with
            {
                MinPower = Kw(4.14),
            },
            Stay("one-phase", 0, 2, 3.7, 6) with
            {
                MinPower = Kw(1.38),
            },
        ];

        Assert.Equal(6, Planner.Plan(new([Rated(3)], cars, Hourly(50, 60))).Schedules[1].Energy.KilowattHours, 0.01);
    }

    [Theory]
    [InlineData(Twists.None)]
    [InlineData(Twists.ExactTimes)]
    [InlineData(Twists.LowerLimits)]
    public void Every_rule_holds_and_little_is_lost_to_a_plan_without_minimums(Twists twists)
    {
        var (lost, need) = (0.0, 0.0);
        RandomScenarios.Check(300, twists | Twists.MinimumPower, input =>
        {
            var plan = Planner.Plan(input);
            var free = input with
            {
                Sessions = [.. input.Sessions.Select(session => session with { MinPower = Power.Zero })],
            };
            var score = Referee.Judge(input, plan.Schedules);

            Assert.Equal(score.ShortKwh, plan.Shortfalls.Sum(shortfall => shortfall.Missing.KilowattHours), 0.02);
            lost += score.ShortKwh - Referee.Judge(free, Planner.Plan(free).Schedules).ShortKwh;
            need += input.Sessions.Sum(session => session.MinEnergy.KilowattHours);
        });

        // These feeders are so small that their headroom is often below a car's minimum, which no plan can use.
        Assert.InRange(lost / need, 0, 0.03);
    }
}
