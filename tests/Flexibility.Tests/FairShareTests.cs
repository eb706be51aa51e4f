namespace Aggregator.Flexibility.Tests;

public class FairShareTests
{
    private static readonly Horizon Hour = Horizon.Uniform(1, TimeSpan.FromHours(1));

    [Fact]
    public void Two_cars_behind_one_fuse_get_the_same_share()
    {
        var plan = BehindFuse(15, Needing(10), Needing(20)).Cheapest([50]);

        Assert.Equal([5, 10], plan.Shortfalls.Select(car => car.Missing.KilowattHours));
        Assert.All(plan.Shortfalls, car => Assert.Equal("fuse", car.Bottleneck.Name));
    }

    [Fact]
    public void Energy_received_earlier_counts_towards_the_share()
    {
        var plan = BehindFuse(20, Needing(10) with { Received = Energy.FromKilowattHours(20) }, Needing(30))
            .Cheapest([50]);

        Assert.Equal([10, 10], plan.Shortfalls.Select(car => car.Missing.KilowattHours));
    }

    [Theory]
    [InlineData(1000, 1)]
    [InlineData(500, 3)]
    public void Shares_are_raised_smallest_first_as_by_a_series_of_linear_programs(int seeds, int priorities) =>
        Cases.Check(
            seeds,
            seed =>
            {
                var of = new Case(
                    seed,
                    6,
                    10,
                    expectedCars: seed % 4 == 0,
                    padded: seed % 7 == 0,
                    priorities: priorities
                );
                var plan = of.Set.Cheapest(of.Prices);
                var outcome = new Outcome(of, plan);
                var real = Enumerable
                    .Range(0, of.Cars.Count)
                    .Where(car => !of.Cars[car].Car.IsExpected && Reachable(car) > 0);
                using var program = new LinearProgram(of, outcome.KeptLower);
                foreach (
                    var peers in real.GroupBy(car => of.Cars[car].Car.Priority).OrderByDescending(peers => peers.Key)
                )
                {
                    var waiting = peers.ToList();
                    while (plan.Shortfalls.Count > 0 && waiting.Count > 0)
                    {
                        var share = program.Variable(most: 1);
                        waiting.ForEach(car => program.Require([.. program.Total(car), (share, -Reachable(car))], 0));
                        var level = -program.Settle([(share, -1)]).Value;
                        var stuck = waiting.FindAll(car =>
                            level > 1 - 1e-7 || program.Most(program.Total(car)) < (level * Reachable(car)) + 1e-5
                        );
                        Assert.NotEmpty(stuck);
                        Assert.All(stuck, car =>
                            Assert.Equal(level * Reachable(car), Math.Min(Reachable(car), outcome.Total(car)), 0.005)
                        );
                        waiting.RemoveAll(stuck.Contains);
                    }
                }

                return plan.Shortfalls.Count > 1;

                double Reachable(int index) =>
                    of.Cars[index].Car is var car
                        ? Math.Min(
                            Case.UnitsOf(car.MinEnergy),
                            car.MaxPower.Kilowatts * of.Quarters[car.FirstSlot..car.EndSlot].Sum()
                        )
                        : 0;
            },
            atLeast: seeds / 5
        );

    private static Car Needing(double kilowattHours) =>
        new(
            0,
            1,
            Power.FromKilowatts(50),
            Energy.FromKilowattHours(kilowattHours),
            Energy.FromKilowattHours(kilowattHours)
        );

    private static FlexibilitySet BehindFuse(double kilowatts, params Car[] cars) =>
        FlexibilitySet.Of(Hour, cars).Cut(new("fuse", [Power.FromKilowatts(kilowatts)]));
}
