namespace Aggregator.Flexibility.Tests;

public class CheapestTests
{
    private const double Close = 0.01;

    [Fact]
    public void A_flexible_car_makes_way_for_one_that_must_leave()
    {
        var hours = Horizon.Uniform(3, TimeSpan.FromHours(1));
        var (ten, need) = (Power.FromKilowatts(10), Energy.FromKilowattHours(10));
        var street = FlexibilitySet
            .Of(hours, new Car(0, 3, ten, need, need), new Car(0, 2, ten, need, need))
            .Cut(new("street", [ten, ten, ten]));

        var plan = street.Cheapest([90, 10, 30]);

        Assert.Equal([new Run(2, 3, ten)], plan.Schedules[0].ToArray());
        Assert.Equal([new Run(1, 2, ten)], plan.Schedules[1].ToArray());
        Assert.Empty(plan.Shortfalls);
    }

    [Theory]
    [InlineData(3000, 8, 10, 5)]
    [InlineData(300, 20, 40, 10)]
    [InlineData(20, 300, 12, 3)]
    public void Shortfall_and_cost_equal_a_linear_programs(int seeds, int slots, int cars, int nodes) =>
        Cases.Check(seeds, seed =>
        {
            var of = new Case(seed, slots, cars, nodes, expectedCars: seed % 4 == 0, padded: seed % 7 == 0);
            AssertOptimal(of, of.Set.Cheapest(of.Prices));
        });

    [Fact]
    public void Any_previous_schedules_are_repaired_to_the_optimum() => Cases.Check(1500, seed =>
        {
            var of = new Case(seed, 10, 14, expectedCars: seed % 4 == 0, padded: seed % 7 == 0);
            ReadOnlyMemory<Run>[] previous =
            [
                .. of.Set.Cars.Select(_ =>
                    Enumerable
                        .Range(0, of.Horizon.Count)
                        .Select(slot => new Run(slot, slot + 1, Case.Kilowatts(of.Random.Next(-2, 6))))
                        .ToArray()
                ),
            ];
            AssertOptimal(of, of.Set.Cheapest(of.Prices, new() { Previous = previous }));
        });

    [Fact]
    public void An_optimal_plan_is_left_as_it_is() => Cases.Check(1500, seed =>
        {
            var of = new Case(seed, 12, 20, expectedCars: seed % 4 == 0, priorities: seed % 5 == 0 ? 4 : 1);
            var first = of.Set.Cheapest(of.Prices);
            var again = of.Set.Cheapest(
                of.Prices,
                new()
                {
                    Previous = first.Schedules,
                    ShareTolerance = 0.01,
                    Tolerance = Energy.FromKilowattHours(0.001),
                }
            );
            Assert.Equal(
                first.Schedules.Select(runs => runs.ToArray()),
                again.Schedules.Select(runs => runs.ToArray())
            );
        });

    [Fact]
    public void A_position_is_followed_as_closely_as_a_linear_program_can() => Cases.Check(1500, seed =>
        {
            var of = new Case(seed, padded: seed % 7 == 0);
            var edges = of.RandomEdges();
            Target[] position =
            [
                .. edges
                    .Zip(edges.Skip(1), (first, end) => new Target(first, end, Case.Units(of.Random.Next(-1, 12))))
                    .Where(_ => of.Random.Next(5) > 0),
            ];
            foreach (var target in position)
            {
                Array.Fill(of.Prices, of.Prices[target.FirstSlot], target.FirstSlot, target.EndSlot - target.FirstSlot);
            }

            var outcome = new Outcome(of, of.Set.Cheapest(of.Prices, new() { Position = position }));

            using var program = new LinearProgram(of, outcome.KeptLower);
            var deviations = position
                .SelectMany(target =>
                {
                    var (over, under) = (program.Variable(), program.Variable());
                    program.Require(
                        [.. program.Load(of.Slots[target.FirstSlot..target.EndSlot]), (over, -1), (under, 1)],
                        Case.UnitsOf(target.Energy),
                        Case.UnitsOf(target.Energy)
                    );
                    return new[] { (over, 1.0), (under, 1.0) };
                })
                .ToArray();
            Assert.Equal(program.SettleShortfall().Value, outcome.Shortfall(), Close);
            Assert.Equal(
                program.Settle(deviations).Value,
                position.Sum(target =>
                    Math.Abs(outcome.Load(of.Slots[target.FirstSlot..target.EndSlot]) - Case.UnitsOf(target.Energy))
                ),
                Close
            );
            Assert.Equal(program.Least(program.Load(of.Slots, slot => of.Prices[slot])).Value, outcome.Cost, Close);
        });

    [Fact]
    public void No_missed_lower_limit_could_be_missed_by_less_without_missing_another() =>
        Cases.Check(
            3000,
            seed =>
            {
                var of = new Case(seed);
                var plan = of.Set.Cheapest(of.Prices);
                var outcome = new Outcome(of, plan);
                using var program = new LinearProgram(of, outcome.KeptLower);
                foreach (var miss in plan.LowerLimitMisses)
                {
                    var node = Array.IndexOf(of.Boxes, miss.Box);
                    Assert.Equal(
                        program.Most(program.Through(node, miss.Slot)).Value,
                        outcome.Through(node, miss.Slot),
                        Close
                    );
                }

                return plan.LowerLimitMisses.Count > 0;
            },
            atLeast: 300
        );

    [Fact]
    public void A_bottleneck_is_a_full_feeder_above_the_car() =>
        Cases.Check(
            1500,
            seed =>
            {
                var of = new Case(seed, lowerLimits: false, priorities: seed % 2 == 0 ? 3 : 1);
                var plan = of.Set.Cheapest(of.Prices);
                foreach (var shortfall in plan.Shortfalls)
                {
                    var (car, node) = of.Cars[shortfall.Car];
                    var atFullPower = car.MaxPower.Kilowatts * of.Quarters[car.FirstSlot..car.EndSlot].Sum();
                    Assert.Equal(
                        shortfall.Bottleneck is null,
                        Math.Abs(Case.UnitsOf(car.MinEnergy - shortfall.Missing) - atFullPower) < 1e-9
                    );
                    if (shortfall.Bottleneck is { } box)
                    {
                        var (bottleneck, outcome) = (Array.IndexOf(of.Boxes, box), new Outcome(of, plan));
                        Assert.True(of.IsBelow(node, bottleneck));
                        Assert.Contains(of.Slots[car.FirstSlot..car.EndSlot], slot =>
                            outcome.Through(bottleneck, slot) > of.Upper(bottleneck, slot) - Outcome.Slack
                        );
                    }
                }

                return plan.Shortfalls.Count > 0;
            },
            atLeast: 300
        );

    private static void AssertOptimal(Case of, Allocation plan)
    {
        var outcome = new Outcome(of, plan);
        using (var strict = new LinearProgram(of))
        {
            Assert.Equal(strict.Least([]) is null, plan.LowerLimitMisses.Count > 0);
        }

        using var program = new LinearProgram(of, outcome.KeptLower);
        Assert.Equal(
            program.SettleShortfall(car => !car.IsExpected).Value,
            outcome.Shortfall(car => !car.IsExpected),
            Close
        );
        Assert.Equal(program.SettleShortfall().Value, outcome.Shortfall(), Close);
        Assert.Equal(
            program.Settle(program.Load(of.Slots, slot => of.Prices[slot])).Value,
            outcome.Cost,
            Close * of.Slots.Length
        );
        Assert.Equal(program.Least(program.Load(of.Slots)).Value, outcome.Load(of.Slots), Close);
    }
}
