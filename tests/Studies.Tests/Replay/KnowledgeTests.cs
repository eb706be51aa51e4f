using Aggregator.Domain;
using Aggregator.Planning.Live;
using Aggregator.Studies.Replay;

namespace Aggregator.Studies.Tests;

/// <summary>A replay tells the service no more than it could know. The tests' noon is 13:00 in Berlin.</summary>
public sealed class KnowledgeTests
{
    private static readonly LiveSettings NoReserve = new() { Reserve = 0 };

    private static readonly PricePeriod[] FallingPrices = Hourly(90, 80, 70, 60, 50, 40, 30, 20, 10, 5);

    [Theory]
    [InlineData("All", true, true)]
    [InlineData("Departure", true, false)]
    [InlineData("Energy", false, true)]
    [InlineData("None", false, false)]
    public void The_service_is_told_only_what_drivers_state(string stated, bool departure, bool energy)
    {
        var stay = Stay("car", 0, 4, 10, 10) with { ChargerId = "box", DriverId = "tag", Priority = 2 };

        var started = Assert.IsType<Contracts.SessionStarted>(
            ScenarioMessages
                .Sessions(new([Rated(10)], [stay], FallingPrices), Enum.Parse<Stated>(stated))
                .First()
                .Message
        );

        Assert.Equal(("box", "tag", 2), (started.ChargerId, started.DriverId, started.Priority));
        Assert.Equal(departure ? At(4) : null, started.Departure);
        Assert.Equal(energy ? 10 : null, started.MinEnergyKwh);
        Assert.Equal(energy ? 10 : null, started.MaxEnergyKwh);
    }

    [Fact]
    public void An_unstated_departure_changes_nothing_before_it_comes()
    {
        Assert.Equal(FirstHours(Stated.Energy, departure: 10), FirstHours(Stated.Energy, departure: 3));
        Assert.NotEqual(FirstHours(Stated.All, departure: 10), FirstHours(Stated.All, departure: 3));

        static Schedule FirstHours(Stated stated, double departure)
        {
            PlanInput scenario = new([Rated(10)], [Stay("car", 0, departure, 10, 15)], FallingPrices);
            return Replayer.Run(scenario, [], NoReserve, stated).Schedules[0].Between(At(0), At(3));
        }
    }

    [Fact]
    public void A_car_of_unstated_energy_is_full_at_its_minimum_and_its_readings_free_its_room()
    {
        Session[] cars = [Stay("topped-up", 0, 2, 10, 1) with { MaxEnergy = Kwh(30) }, Stay("empty", 0, 2, 10, 15)];

        var drawn = Replayer.Run(new([Rated(10)], cars, Hourly(50, 50)), [], NoReserve, Stated.Departure);

        Assert.Equal(1, drawn.Schedules[0].Energy.KilowattHours, 0.002);
        Assert.Equal(15, drawn.Schedules[1].Energy.KilowattHours, 0.002);
    }

    [Theory]
    [InlineData(Twists.None)]
    [InlineData(Twists.ExactTimes | Twists.MinimumPower)]
    public void What_is_drawn_keeps_every_rule_when_nothing_is_stated(Twists twists) =>
        RandomScenarios.Check(30, twists, input =>
            Referee.Judge(Stated.None.ApplyTo(input), Replayer.Run(input, [], new(), Stated.None).Schedules)
        );

    [Fact]
    public void Two_cars_at_the_two_sockets_of_one_charger_are_both_served()
    {
        Session[] cars =
        [
            Stay("left", 0, 4, 10, 10) with
            {
                ChargerId = "box",
            },
            Stay("right", 1, 4, 10, 10) with
            {
                ChargerId = "box",
            },
        ];

        Assert.Empty(Replayer.Run(new([Rated(20)], cars, FallingPrices), [], NoReserve).Shortfalls);
    }

    [Theory]
    [InlineData(-1, "Europe/Berlin", 0)]
    [InlineData(0, "Europe/Berlin", 10)]
    [InlineData(0, "Europe/London", 0)]
    public void A_cheap_night_is_known_from_13_00_on_the_day_before(double arrival, string zone, double kwhAtNight)
    {
        var drawn = Replayer.Run(BeforeACheapNight(arrival), [], NoReserve with { TimeZone = zone });

        Assert.Equal(kwhAtNight, drawn.Schedules[0].KwhIn(12, 16), 0.01);
    }

    [Fact]
    public void Cheap_nights_in_the_history_make_the_service_wait_for_the_next()
    {
        var scenario = BeforeACheapNight(arrival: -1);
        var threeWeeksOld = PastRecords.PricesBefore(scenario.Start, [new(At(-12 - 504), At(-8 - 504), 10)]);

        var drawn = Replayer.Run(scenario, [], NoReserve, pastPrices: threeWeeksOld);

        Assert.Equal(10, drawn.Schedules[0].KwhIn(12, 16), 0.01);
    }

    [Fact]
    public void Past_prices_that_reach_into_the_scenario_are_cut_at_its_start() =>
        Assert.Equal(
            [new(At(-2), At(0), 30)],
            PastRecords.PricesBefore(Noon, [new(At(-2), At(2), 30), new(At(2), At(30), 5)])
        );

    [Fact]
    public void A_past_car_that_drew_until_it_left_may_have_needed_more_unless_it_stated_its_energy()
    {
        PlanInput scenario = new([Rated(10)], [], FallingPrices);
        Session[] past =
        [
            Stay("full", -9, -5, 10, 30) with
            {
                ChargerId = "box",
                DriverId = "tag",
            },
            Stay("hurried", -4, -2, 10, 19.9),
        ];

        var seen = ReplayHistory.Before(scenario, past, Assert.Fail, Stated.None);

        Assert.Equal([false, true], seen.Select(session => session.IsLowerBound));
        Assert.Equal(("box", "tag"), (seen[0].ChargerId, seen[0].DriverId));
        Assert.DoesNotContain(ReplayHistory.Before(scenario, past, Assert.Fail), session => session.IsLowerBound);
    }

    /// <summary>The hour of the arrival is the cheapest of its day, and the night is cheaper still.</summary>
    private static PlanInput BeforeACheapNight(double arrival) =>
        new(
            [Rated(10)],
            [Stay("car", arrival, 16, 10, 10)],
            [new(At(arrival), At(arrival + 1), 50), new(At(arrival + 1), At(12), 100), new(At(12), At(16), 10)]
        );
}
