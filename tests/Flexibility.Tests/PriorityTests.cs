namespace Aggregator.Flexibility.Tests;

public class PriorityTests
{
    private const double Close = 0.01;

    private static readonly Horizon Hour = Horizon.Uniform(1, TimeSpan.FromHours(1));

    [Fact]
    public void A_higher_priority_is_served_first_and_the_next_shares_what_is_left()
    {
        var cars = FlexibilitySet.Of(
            Hour,
            Needing(10, priority: 0),
            Needing(10, priority: 1),
            Needing(20, priority: 0),
            Needing(5, priority: -1)
        );

        var plan = cars.Cut(Fuse("fuse", 25)).Cheapest([50]);

        Assert.Equal([(0, 5.0), (2, 10), (3, 5)], plan.Shortfalls.Select(car => (car.Car, car.Missing.KilowattHours)));
    }

    [Fact]
    public void An_expected_car_of_the_highest_priority_yields_to_a_real_one_of_the_lowest()
    {
        var cars = FlexibilitySet.Of(
            Hour,
            Needing(10, int.MaxValue) with
            {
                IsExpected = true,
            },
            Needing(10, int.MinValue)
        );

        var plan = cars.Cut(Fuse("fuse", 10)).Cheapest([50]);

        Assert.Equal(0, Assert.Single(plan.Shortfalls).Car);
    }

    [Fact]
    public void A_feeder_that_lower_priorities_fill_is_not_the_bottleneck_of_a_higher_one()
    {
        var garage = FlexibilitySet.Of(Hour, Needing(10, priority: 1)).Cut(Fuse("garage", 4));
        var street = FlexibilitySet
            .Sum(garage, FlexibilitySet.Of(Hour, Needing(20, priority: 0)))
            .Cut(Fuse("street", 10));

        var plan = street.Cheapest([50]);

        Assert.Equal(["garage", "street"], plan.Shortfalls.Select(car => car.Bottleneck.Name));
    }

    [Fact]
    public void Thousands_of_priorities_are_served_in_their_order()
    {
        int[] priorities = [.. Enumerable.Range(0, 5000)];
        new Random(1).Shuffle(priorities);
        var cars = FlexibilitySet.Of(Hour, priorities.Select(priority => Needing(1, priority)));

        var plan = cars.Cut(Fuse("fuse", 3000)).Cheapest([50]);

        Assert.Equal(Enumerable.Range(0, 2000), plan.Shortfalls.Select(car => priorities[car.Car]).Order());
    }

    [Theory]
    [InlineData(1000, 10, 3)]
    [InlineData(200, 40, 20)]
    public void Each_priority_in_turn_and_then_the_cost_equal_a_linear_programs(int seeds, int cars, int priorities) =>
        Cases.Check(
            seeds,
            seed =>
            {
                var of = new Case(
                    seed,
                    10,
                    cars,
                    expectedCars: seed % 4 == 0,
                    padded: seed % 7 == 0,
                    priorities: priorities
                );
                var previous = seed % 5 < 2 ? of.Set.Cars.Select(_ => RandomRuns(of)).ToArray() : null;
                var plan = of.Set.Cheapest(of.Prices, new() { Previous = previous });

                var outcome = new Outcome(of, plan);
                using var program = new LinearProgram(of, outcome.KeptLower);
                foreach (var rank in of.Cars.Select(car => RankOf(car.Car)).Distinct().OrderDescending())
                {
                    Assert.Equal(
                        program.SettleShortfall(car => RankOf(car) == rank).Value,
                        outcome.Shortfall(car => RankOf(car) == rank),
                        Close
                    );
                }

                Assert.Equal(
                    program.Least(program.Load(of.Slots, slot => of.Prices[slot])).Value,
                    outcome.Cost,
                    Close * of.Slots.Length
                );
                using var unranked = new LinearProgram(of, outcome.KeptLower);
                Assert.Equal(unranked.SettleShortfall().Value, outcome.Shortfall(), Close);
                Assert.Equal(
                    unranked.Least(unranked.Load(of.Slots, slot => of.Prices[slot])).Value,
                    outcome.Cost,
                    Close * of.Slots.Length
                );
                return plan.Shortfalls.Count > 1;
            },
            atLeast: seeds / 5
        );

    private static (bool IsReal, int Priority) RankOf(Car car) => (!car.IsExpected, car.Priority);

    private static ReadOnlyMemory<Run> RandomRuns(Case of) =>
        of.Slots.Select(slot => new Run(slot, slot + 1, Case.Kilowatts(of.Random.Next(5)))).ToArray();

    private static Box Fuse(string name, double kilowatts) => new(name, [Power.FromKilowatts(kilowatts)]);

    private static Car Needing(double kilowattHours, int priority)
    {
        var need = Energy.FromKilowattHours(kilowattHours);
        return new(0, 1, Power.FromKilowatts(50), need, need) { Priority = priority };
    }
}
