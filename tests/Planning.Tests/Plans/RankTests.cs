using Aggregator.Domain;

namespace Aggregator.Planning.Tests;

public sealed class RankTests
{
    [Fact]
    public void Priority_goes_before_urgency()
    {
        Session[] cars =
        [
            Stay("lowest", 0, 1, 10, 10) with
            {
                Urgency = -1,
            },
            Stay("middle", 0, 1, 10, 10),
            Stay("highest", 0, 1, 10, 10) with
            {
                Priority = 1,
                Urgency = -10,
            },
        ];

        var plan = Planner.Plan(new([Rated(14)], cars, Hourly(50)));

        Assert.Equal([0, 4, 10], plan.Schedules.Select(schedule => schedule.Energy.KilowattHours));
    }

    [Fact]
    public void A_sent_schedule_is_not_kept_at_the_expense_of_a_higher_priority()
    {
        var even = Stay("even", 0, 1, 10, 10) with { Previous = Drawing((0, 1, 5)) };

        var plan = Planner.Plan(new([Rated(10)], [even, even with { Id = "raised", Priority = 1 }], Hourly(50)));

        Assert.Equal([Schedule.Empty, Drawing((0, 1, 10))], plan.Schedules);
    }

    [Fact]
    public void A_lower_priority_makes_way_for_the_minimum_power_of_a_higher_one()
    {
        var small = Stay("small", 0, 0.25, 11, 0.5) with { MinPower = Kw(4.14), Priority = 1 };
        PlanInput input = new([Rated(6)], [Stay("large", 0, 0.25, 11, 2), small], Hourly(50));

        var plan = Planner.Plan(input);

        Referee.Judge(input, plan.Schedules);
        Assert.Equal("large", Assert.Single(plan.Shortfalls).SessionId);
    }

    [Fact]
    public void The_end_of_a_stay_within_a_slot_yields_to_a_higher_priority()
    {
        // So many different times make a live plan fall back on quarter hours.
        var crowd = Enumerable.Range(1, 400).Select(car => Stay($"car{car}", 1, 2 + (car / 500.0), 1, 0.001));
        Session[] cars = [Stay("high", 0, 1, 10, 10) with { Priority = 1 }, Stay("brief", 0.05, 0.2, 10, 1), .. crowd];

        var plan = Planner.Plan(new([Rated(10)], cars, Hourly(50, 50, 50)) { IsLive = true });

        Assert.Equal("brief", Assert.Single(plan.Shortfalls).SessionId);
    }

    [Theory]
    [InlineData(Twists.ExactTimes, 1e-5)]
    [InlineData(Twists.MinimumPower, 0.005)]
    [InlineData(Twists.MinimumPower | Twists.ExactTimes, 0.005)]
    public void The_highest_priority_gets_what_it_would_get_alone(Twists twists, double shareLost)
    {
        var (lost, need) = (0.0, 0.0);
        RandomScenarios.Check(200, twists, input =>
        {
            var sent = Planner.Plan(input).Schedules;
            var ranked = input with
            {
                Sessions =
                [
                    .. input.Sessions.Select(
                        (car, index) => car with { Priority = -(index % 3), Previous = sent[index] }
                    ),
                ],
            };
            var alone = input with { Sessions = [.. input.Sessions.Where((_, index) => index % 3 == 0)] };

            var schedules = Planner.Plan(ranked).Schedules;

            Referee.Judge(ranked, schedules);
            var amongOthers = Referee.Judge(alone, [.. schedules.Where((_, index) => index % 3 == 0)]).ShortKwh;
            lost += Math.Max(0, amongOthers - Referee.Judge(alone, Planner.Plan(alone).Schedules).ShortKwh);
            need += alone.Sessions.Sum(session => session.MinEnergy.KilowattHours);
        });

        Assert.InRange(lost / need, 0, shareLost);
    }
}
