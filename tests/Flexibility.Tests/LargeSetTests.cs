using Google.OrTools.Graph;

namespace Aggregator.Flexibility.Tests;

/// <summary>Shapes that small cases never reach: many cars on a node, branches and trees on threads, deep chains, long horizons.</summary>
public class LargeSetTests
{
    [Theory]
    [InlineData("one feeder", 1, 700, 48)]
    [InlineData("branches", 30, 5000, 24)]
    [InlineData("trees", 30, 5000, 24)]
    [InlineData("chain", 1000, 500, 8)]
    [InlineData("branches", 4, 40, 2016)]
    public void The_optimum_equals_that_of_a_minimum_cost_flow(string shape, int feeders, int cars, int slots)
    {
        var random = new Random(feeders + cars);
        var horizon = Horizon.Uniform(slots, TimeSpan.FromMinutes(5));
        var unit = Case.Kilowatts(1) * horizon[0];
        long[] prices = [.. Enumerable.Range(0, slots).Select(_ => (long)random.Next(-20, 200))];
        int[] parents =
        [
            .. Enumerable
                .Range(0, feeders)
                .Select(feeder =>
                    shape switch
                    {
                        "chain" => feeder - 1,
                        "trees" => -1,
                        _ => feeder == 0 ? -1 : 0,
                    }
                ),
        ];
        var own = Enumerable.Range(0, cars).ToLookup(_ => random.Next(feeders), _ => RandomCar(random, slots, unit));
        var (sets, below) = (new FlexibilitySet[feeders], new int[feeders]);
        using var peer = new MinCostFlow();
        var (vertices, supply) = (1 + (feeders * slots), 0L);
        for (var feeder = feeders - 1; feeder >= 0; feeder--)
        {
            var children = Enumerable.Range(0, feeders).Where(child => parents[child] == feeder).ToArray();
            below[feeder] = own[feeder].Count() + children.Sum(child => below[child]);
            int[] limits = [.. prices.Select(_ => 1 + (below[feeder] * random.Next(6, 16) / 10))];
            sets[feeder] = FlexibilitySet
                .Sum([FlexibilitySet.Of(horizon, own[feeder]), .. children.Select(child => sets[child])])
                .Cut(new($"{feeder}", [.. limits.Select(limit => (Power?)Case.Kilowatts(limit))]));
            for (var slot = 0; slot < slots; slot++)
            {
                var isRoot = parents[feeder] < 0;
                peer.AddArcWithCapacityAndUnitCost(
                    Vertex(feeder, slot),
                    isRoot ? 0 : Vertex(parents[feeder], slot),
                    limits[slot],
                    isRoot ? prices[slot] : 0
                );
            }

            foreach (var car in own[feeder])
            {
                for (var slot = car.FirstSlot; slot < car.EndSlot; slot++)
                {
                    peer.AddArcWithCapacityAndUnitCost(vertices, Vertex(feeder, slot), (long)car.MaxPower.Kilowatts, 0);
                }

                peer.AddArcWithCapacityAndUnitCost(vertices, 0, Units(car.MaxEnergy - car.MinEnergy), 0);
                peer.AddArcWithCapacityAndUnitCost(vertices, 0, Units(car.MinEnergy), 1000);
                peer.SetNodeSupply(vertices++, Units(car.MaxEnergy));
                supply += Units(car.MaxEnergy);
            }
        }

        peer.SetNodeSupply(0, -supply);
        var set = FlexibilitySet.Sum(sets.Where((_, feeder) => parents[feeder] < 0));

        var plan = set.Cheapest([.. prices.Select(price => (double)price)]);

        Assert.Equal(MinCostFlowBase.Status.OPTIMAL, peer.Solve());
        var missing = Units(new(plan.Shortfalls.Sum(car => car.Missing.Millijoules)));
        Assert.Equal(
            peer.OptimalCost(),
            (1000 * missing) + plan.Profile.Select((energy, slot) => Units(energy) * prices[slot]).Sum()
        );
        var lacks = plan.Shortfalls.ToDictionary(car => car.Car, car => car.Missing);
        Assert.All(set.Cars.Index(), car =>
            Assert.InRange(
                plan.Schedules[car.Index]
                    .ToArray()
                    .Sum(run => (run.Power * horizon[0]).KilowattHours * (run.EndSlot - run.FirstSlot)),
                (car.Item.MinEnergy - lacks.GetValueOrDefault(car.Index)).KilowattHours - 1e-5,
                car.Item.MaxEnergy.KilowattHours + 1e-9
            )
        );

        int Vertex(int feeder, int slot) => 1 + (feeder * slots) + slot;

        long Units(Energy energy) => energy.Millijoules / unit.Millijoules;
    }

    private static Car RandomCar(Random random, int slots, Energy unit)
    {
        var first = random.Next(slots);
        var (end, kilowatts) = (random.Next(first, slots) + 1, random.Next(3, 12));
        var need = random.Next(1 + (kilowatts * (end - first)));
        return new(
            first,
            end,
            Case.Kilowatts(kilowatts),
            new(need * unit.Millijoules),
            new((need + random.Next(9)) * unit.Millijoules)
        );
    }
}
