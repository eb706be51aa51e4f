using Aggregator.Domain;

namespace Aggregator.Planning.Tests;

public sealed class StartCostTests
{
    // The last quarter of each hour is cheapest, by a little.
    private static readonly PricePeriod[] Sawtooth =
    [
        .. Enumerable
            .Range(0, 48)
            .Select(quarter => new PricePeriod(
                At(quarter / 4.0),
                At((quarter + 1) / 4.0),
                100.3 - (0.1 * (quarter % 4))
            )),
    ];

    private static readonly Session Car = Stay("car", 0, 12, 11, 22) with { MinPower = Kw(4.14) };

    [Theory]
    [InlineData(0, 8)]
    [InlineData(0.01, 1)]
    public void A_tiny_saving_is_not_worth_a_start(double startCost, int starts)
    {
        var schedule = Planner.Plan(new([Rated(11)], [Car], Sawtooth) { StartCost = startCost }).Schedules[0];

        Assert.Equal(starts, schedule.Starts());
        Assert.Equal(22, schedule.Energy.KilowattHours, 0.001);
        Assert.InRange(schedule.Periods[0].Start, At(0), At(1));
    }

    [Theory]
    [InlineData(0.39, 2)]
    [InlineData(0.41, 1)]
    public void A_run_is_split_only_where_that_saves_more_than_the_start_costs(double startCost, int starts)
    {
        // In one run, 10 kWh cost 40 per MWh more, which is 0.40.
        var car = Stay("car", 0, 3, 10, 20) with { MinPower = Kw(10) };

        Assert.Equal(
            starts,
            Planner.Plan(new([Rated(10)], [car], Hourly(10, 50, 10)) { StartCost = startCost }).Schedules[0].Starts()
        );
    }

    [Fact]
    public void A_car_that_is_charging_goes_on_rather_than_start_again_for_a_tiny_saving()
    {
        var car = Stay("car", 0, 3, 10, 10) with { Previous = Drawing((-1, 0.5, 10)) };

        var plan = Planner.Plan(new([Rated(10)], [car], Hourly(51, 60, 50)) { StartCost = 0.1 });

        Assert.Equal(Drawing((0, 1, 10)), plan.Schedules[0]);
    }

    [Fact]
    public void A_schedule_stays_as_sent_while_the_car_follows_it()
    {
        var site = new LiveSite([Rated(11)], Sawtooth).With(Car);
        site.Input = site.Input with { Settings = site.Input.Settings with { StartCost = 0.01, Reserve = 1 } };
        site.Plan(0);

        Assert.Equal(0, Enumerable.Range(1, 60).Sum(step => site.Plan(step * 7 / 60.0).Changed.Count()));
        Assert.Equal(1, site.Allowed("car").Starts());
        Assert.Equal(22, site.Allowed("car").Energy.KilowattHours, 0.01);
    }

    [Theory]
    [InlineData(Twists.None, false)]
    [InlineData(Twists.ExactTimes | Twists.LowerLimits, false)]
    [InlineData(Twists.None, true)]
    public void Starts_are_saved_at_no_loss_of_energy_lower_limits_or_position(Twists twists, bool hasPosition)
    {
        const double startCost = 0.2;
        var saved = 0;
        RandomScenarios.Check(150, twists, input =>
        {
            input = input with
            {
                Sessions = [.. input.Sessions.Select((car, index) => car with { Priority = index % 2 })],
                Position = hasPosition ? [new(At(1), At(3), Kw(5))] : [],
            };
            var plain = Planner.Plan(input).Schedules;
            var merged = Planner.Plan(input with { StartCost = startCost }).Schedules;

            var (before, after) = (Referee.Judge(input, plain), Referee.Judge(input, merged));
            var fewerStarts = plain.Sum(Starts) - merged.Sum(Starts);
            saved += fewerStarts;
            Assert.InRange(after.BelowLowerLimitKwh, 0, before.BelowLowerLimitKwh + 0.01);
            Assert.InRange(Deviation(merged), 0, Deviation(plain) + 0.01);
            if (before.BelowLowerLimitKwh < 0.001)
            {
                Assert.All(Enumerable.Range(0, plain.Count), car =>
                    Assert.Equal(Served(plain, car), Served(merged, car), 0.01)
                );
                Assert.True(
                    after.Cost - before.Cost <= (startCost * fewerStarts) + 0.001,
                    "The saved starts do not pay for the dearer energy."
                );
            }

            double Served(IReadOnlyList<Schedule> schedules, int car) =>
                Energy.Min(schedules[car].Energy, input.Sessions[car].MinEnergy).KilowattHours;
        });

        Assert.InRange(saved, 50, int.MaxValue);

        static int Starts(Schedule schedule) => schedule.Starts();

        double Deviation(IReadOnlyList<Schedule> schedules) =>
            Enumerable
                .Range(4, hasPosition ? 8 : 0)
                .Sum(quarter =>
                    Math.Abs(schedules.Sum(schedule => schedule.KwhIn(quarter / 4.0, (quarter + 1) / 4.0)) - 1.25)
                );
    }
}
