using Aggregator.Domain;
using Aggregator.Studies.Replay;

namespace Aggregator.Studies.Tests;

public sealed class EqualSharesTests
{
    [Fact]
    public void What_a_slow_car_or_a_weak_branch_cannot_take_is_shared_among_the_others()
    {
        Session[] cars =
        [
            Stay("slow", 0, 1, 2, 50),
            Stay("left", 0, 1, 11, 50, "branch"),
            Stay("right", 0, 1, 11, 50, "branch"),
            Stay("fast", 0, 1, 11, 50),
            Stay("faster", 0, 1, 22, 50),
        ];

        var plan = EqualShares.Plan(new([Rated(20), Rated(6, "branch", Site)], cars, Hourly(50)));

        Assert.Equal([2, 3, 3, 6, 6], plan.Schedules.Select(drawn => drawn.KwAt(0.5)));
    }

    [Fact]
    public void Shares_change_the_second_that_a_car_comes_or_is_full()
    {
        Session[] cars = [Stay("long", 0, 3, 11, 12), Stay("short", 0.1, 3, 11, 1)];

        var plan = EqualShares.Plan(new([Rated(10)], cars, Hourly(90, 50, 10)));

        Assert.Equal([Drawing((0, 0.1, 10), (0.1, 0.3, 5), (0.3, 1.3, 10)), Drawing((0.1, 0.3, 5))], plan.Schedules);
    }

    [Fact]
    public void Cars_whose_minimum_powers_do_not_all_fit_take_turns()
    {
        var cars = Enumerable.Range(0, 3).Select(car => Stay($"{car}", 0, 3, 11, 50) with { MinPower = Kw(4.14) });

        var plan = EqualShares.Plan(new([Rated(6)], [.. cars], Hourly(50, 50, 50)));

        Assert.All(plan.Schedules, drawn => Assert.Equal(1.5, drawn.KwhIn(0, 0.75), 1e-6));
        Assert.All(plan.Schedules, drawn => Assert.Equal(Kwh(6), drawn.Energy));
    }

    [Theory]
    [InlineData(Twists.ExactTimes)]
    [InlineData(Twists.ExactTimes | Twists.MinimumPower)]
    public void Only_a_full_feeder_holds_a_car_back_and_there_no_other_car_is_favoured(Twists twists) =>
        RandomScenarios.Check(200, twists, input =>
        {
            var schedules = EqualShares.Plan(input).Schedules;
            Referee.Judge(input, schedules);

            // A car's last period is weakened to end on a whole second, which shows in short stretches.
            foreach (var (start, _) in Referee.Stretches(input, schedules).Where(stretch => stretch.Hours > 0.1))
            {
                foreach (var (car, drawn) in input.Sessions.Zip(schedules))
                {
                    var isPresent = car.Arrival <= start && start < car.Departure;
                    var wantsMore = car.MinEnergy - drawn.EnergyBetween(input.Start, start) > Kwh(0.01);
                    if (isPresent && wantsMore && drawn.At(start) < car.MaxPower - Kw(0.1))
                    {
                        Assert.Contains(input.Feeders, feeder => HoldsBack(feeder, car, input, schedules, start));
                    }
                }
            }
        });

    [Fact]
    public void A_fleet_too_large_to_share_anew_at_every_event_still_fills_its_fuse()
    {
        var random = new Random(1);
        var cars = Enumerable
            .Range(0, 5_000)
            .Select(car => Stay($"{car}", random.NextDouble(), 4, 11, random.Next(5, 30)));

        var plan = EqualShares.Plan(new([Rated(15_000)], [.. cars], Hourly(50, 50, 50, 50)));

        Assert.InRange(plan.Schedules.Sum(drawn => drawn.KwhIn(1, 4)), 0.995 * 45_000, 45_000);
        Assert.InRange(plan.Schedules.Sum(drawn => drawn.Periods.Length), 0, 500_000);
    }

    private static bool HoldsBack(
        Feeder feeder,
        Session car,
        PlanInput input,
        IReadOnlyList<Schedule> schedules,
        DateTimeOffset time
    )
    {
        var below = Referee
            .CarsBelow(input, feeder)
            .Select(index => (Car: input.Sessions[index], Kw: schedules[index].At(time).Kilowatts))
            .ToList();
        if (!below.Exists(other => other.Car == car))
        {
            return false;
        }

        var (kw, most) = (below.Find(other => other.Car == car).Kw, Referee.Box(feeder, time).Most);
        if (kw == 0 && car.MinPower > Power.Zero)
        {
            var taken = below.Where(other => other.Kw > 0).Sum(other => other.Car.MinPower.Kilowatts);
            return taken + car.MinPower.Kilowatts > most;
        }

        return below.Sum(other => other.Kw) > most - 0.1
            && below.TrueForAll(other => other.Kw <= Math.Max(kw + 0.1, other.Car.MinPower.Kilowatts));
    }
}
