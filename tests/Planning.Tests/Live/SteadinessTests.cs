using Aggregator.Domain;

namespace Aggregator.Planning.Tests;

public sealed class SteadinessTests
{
    [Theory]
    [InlineData(Twists.None, 0)]
    [InlineData(Twists.None, 1)]
    [InlineData(Twists.ExactTimes, 1)]
    [InlineData(Twists.LowerLimits, 1)]
    public void A_replan_with_nothing_new_changes_nothing(Twists twists, double reserve) =>
        RandomScenarios.Check(200, twists, input => Assert.Empty(ChangedByReplans(input, reserve)));

    /// <summary>The heuristic may hit on a better plan as the first slot shrinks. On feeders this tight it does so now and then.</summary>
    [Theory]
    [InlineData(Twists.None, false)]
    [InlineData(Twists.ExactTimes | Twists.LowerLimits, false)]
    [InlineData(Twists.None, true)]
    public void With_minimum_powers_it_seldom_does(Twists twists, bool hasPosition)
    {
        var restless = 0;

        RandomScenarios.Check(200, twists | Twists.MinimumPower, input =>
            restless +=
                ChangedByReplans(
                    hasPosition ? input with { Position = [new(At(1), At(5), Kw(5))] } : input,
                    reserve: 1
                ).Count > 0
                    ? 1
                    : 0
        );

        Assert.InRange(restless, 0, 10);
    }

    [Theory]
    [InlineData(Twists.None)]
    [InlineData(Twists.MinimumPower)]
    public void With_priorities_and_a_cost_per_start_it_seldom_does(Twists twists)
    {
        var restless = 0;

        RandomScenarios.Check(200, twists, input =>
        {
            Session[] ranked = [.. input.Sessions.Select((car, index) => car with { Priority = index % 3 })];
            restless +=
                ChangedByReplans(input with { Sessions = ranked, StartCost = 0.1 }, reserve: 1).Count > 0 ? 1 : 0;
        });

        Assert.InRange(restless, 0, 10);
    }

    [Fact]
    public void A_car_makes_way_only_for_one_that_needs_its_hour()
    {
        var site = new LiveSite(10, 10, 20, 30, 40).With(Stay("first", 0, 4, 10, 10)).Plan(0);

        Assert.Equal(["patient"], site.With(Stay("patient", 0, 4, 10, 10)).Plan(0).Changed);
        Assert.Equal(["first", "hurried"], site.With(Stay("hurried", 0, 1, 10, 10)).Plan(0).Changed);
        Assert.Equal(Drawing((2, 3, 10)), site["first"].Schedule);
    }

    [Fact]
    public void A_cut_lowers_a_car_before_it_pauses_one()
    {
        var site = new LiveSite(22, 50, 50).With(Stay("a", 0, 2, 11, 22) with { MinPower = Kw(4.14) }).Plan(0);
        site.Input = site.Input with { Feeders = [Rated(6)] };

        Assert.Equal(Drawing((0.5, 2, 6)), site.Plan(0.5)["a"].Schedule);
    }

    [Fact]
    public void Cars_that_take_turns_do_not_flap_when_planned_every_minute()
    {
        var cars = Enumerable
            .Range(0, 8)
            .Select(car => Stay($"car{car}", 0, 4, 11, 40) with { MinPower = Kw(4.14) })
            .ToList();
        var site = new LiveSite(30, 50, 60, 70, 80).With(cars).Plan(0);

        var changes = Enumerable.Range(1, 239).Sum(minute => site.Plan(minute / 60.0).Changed.Count());

        Assert.InRange(changes, 0, cars.Count);
        Assert.Equal(
            320 - 120,
            Referee
                .Judge(new([Rated(30)], cars, Hourly(50, 60, 70, 80)), cars.ConvertAll(car => site.Allowed(car.Id)))
                .ShortKwh,
            1.0
        );
    }

    private static List<string> ChangedByReplans(PlanInput input, double reserve)
    {
        var site = new LiveSite(input.Feeders, input.Prices).With(
            input.Sessions.Select(session => session with { Arrival = Noon })
        );
        var settings = site.Input.Settings with { Reserve = reserve, StartCost = input.StartCost };
        site.Input = site.Input with { Settings = settings, Position = input.Position };
        site.Plan(Noon.AddSeconds(1));
        return [.. site.Plan(Noon.AddSeconds(1)).Changed, .. site.Plan(Noon.AddSeconds(8)).Changed];
    }
}
