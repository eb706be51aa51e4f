using Aggregator.Domain;
using Aggregator.Planning.Live;
using Aggregator.Studies.Generation;
using Aggregator.Studies.Replay;
using Aggregator.Studies.Reports;

namespace Aggregator.Studies.Tests;

public sealed class ReplayTests
{
    private static readonly PlanInput Latecomer = new(
        [Rated(10)],
        [Stay("early", 0, 2, 10, 10), Stay("late", 1, 2, 10, 10)],
        Hourly(90, 10)
    );

    [Fact]
    public void Without_a_reserve_a_latecomer_finds_the_cheap_hour_taken()
    {
        var drawn = Replayer.Run(Latecomer, [], new() { Reserve = 0 });

        Assert.Equal([new("early", Kwh(5), Site), new Shortfall("late", Kwh(5), Site)], drawn.Shortfalls);
    }

    [Fact]
    public void The_baselines_are_those_worked_out_by_hand()
    {
        var scenario = Latecomer with
        {
            Sessions = [Stay("early", 0, 2, 10, 10), Stay("late", 0.5, 1, 10, 5)],
            Prices = Hourly(10, 90),
        };

        Assert.Equal(
            [
                ("Charging on arrival", 0.1, 5.0, 0.0),
                ("Each car's cheapest hours", 0.15, 0, 10),
                ("Perfect foresight", 0.55, 0, 0),
                ("Equal shares at once", 0.325, 2.5, 0),
                ("Unmanaged", 0.15, 0, 10),
            ],
            Baselines
                .Of(scenario)
                .Select(row =>
                    (
                        row.Name,
                        Math.Round(row.Outcome.Cost, 6),
                        row.Outcome.Shortfall.KilowattHours,
                        row.Outcome.WorstOverload.Kilowatts
                    )
                )
        );
    }

    [Theory]
    [InlineData(Twists.None)]
    [InlineData(Twists.ExactTimes | Twists.MinimumPower)]
    [InlineData(Twists.ExactTimes | Twists.LowerLimits)]
    public void What_is_drawn_keeps_every_rule_at_every_instant(Twists twists) =>
        RandomScenarios.Check(60, twists, input =>
        {
            var drawn = Replayer.Run(input, [], new());

            Assert.Equal(
                Referee.Judge(input, drawn.Schedules).ShortKwh,
                drawn.Shortfalls.Sum(shortfall => shortfall.Missing.KilowattHours),
                0.02
            );
        });

    [Fact]
    public void Cars_that_all_come_at_once_are_served_as_with_foresight() =>
        RandomScenarios.Check(60, Twists.None, input =>
        {
            var together = input with
            {
                Sessions = [.. input.Sessions.Select(session => session with { Arrival = Noon })],
            };
            var (score, best) = (
                Referee.Judge(together, Replayer.Run(together, [], new() { Reserve = 0 }).Schedules),
                Optimum.Of(together)
            );

            Assert.Equal(best.ShortKwh, score.ShortKwh, 0.05);
            Assert.Equal(best.Cost, score.Cost, 0.01);
        });

    [Fact]
    public void What_is_drawn_before_a_time_does_not_depend_on_who_comes_after_it()
    {
        var day = GeneratedDay.Create(new() { Sessions = 60, Headroom = 1.2 });
        var evening = day.Start.AddHours(7);
        var fewer = day with { Sessions = [.. day.Sessions.Where(session => session.Arrival < evening)] };

        var (all, early) = (Replayer.Run(day, [], new()), Replayer.Run(fewer, [], new()));

        Assert.InRange(fewer.Sessions.Count, 10, 50);
        Assert.Equal(Before(early), Before(all));

        List<Schedule> Before(Plan plan) =>
            [
                .. plan
                    .Schedules.Select(drawn => drawn.Between(day.Start, evening))
                    .Where(drawn => !drawn.Periods.IsEmpty),
            ];
    }

    [Fact]
    public void History_that_reaches_into_the_scenario_is_left_out_with_a_note()
    {
        List<string> notes = [];

        var known = ReplayHistory.Before(
            Latecomer,
            [Stay("yesterday", -24, -20, 10, 10), .. Latecomer.Sessions],
            notes.Add
        );

        Assert.Equal(At(-24), Assert.Single(known).Arrival);
        Assert.StartsWith("2 sessions", Assert.Single(notes), StringComparison.Ordinal);
    }

    [Fact]
    public void History_saves_most_of_the_energy_that_planning_for_those_present_loses()
    {
        // Late in the evening, cars come that need the cheap hours of the night.
        var random = new Random(1);
        List<Session> Day(int day) =>
            [
                .. Enumerable
                    .Range(0, 40)
                    .Select(car => (car % 2 == 0 ? 2 : 9) + (24 * day) + (random.Next(12) / 4.0))
                    .Select((arrival, car) => Stay($"{day}-{car}", arrival, 16 + (24 * day), 7, random.Next(5, 20))),
            ];
        PlanInput day = new(
            [Rated(55)],
            Day(0),
            Hourly([.. Enumerable.Range(0, 16).Select(hour => 200.0 - (10 * hour))])
        );
        var past = ReplayHistory.Before(day, [.. Enumerable.Range(-14, 14).SelectMany(Day)], Assert.Fail);
        var foresight = Outcome.Of(day, Planner.Plan(day)).Shortfall;

        Assert.InRange(Lost(reserve: 0), 10, double.MaxValue);
        Assert.InRange(Lost(reserve: 1), -0.1, Lost(reserve: 0) / 4);

        double Lost(double reserve) =>
            (
                Outcome.Of(day, Replayer.Run(day, past, new LiveSettings { Reserve = reserve })).Shortfall - foresight
            ).KilowattHours;
    }
}
