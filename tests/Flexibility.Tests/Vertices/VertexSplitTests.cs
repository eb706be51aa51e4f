namespace Aggregator.Flexibility.Tests.Vertices;

public sealed class VertexSplitTests
{
    private const double WattHour = 0.001;

    private static readonly Horizon ThreeHours = Horizon.Uniform(3, TimeSpan.FromHours(1));

    private static readonly FlexibilitySet OneCar = FlexibilitySet.Of(
        ThreeHours,
        new Car(0, 3, Power.FromKilowatts(10), Kwh(10), Kwh(10))
    );

    [Fact]
    public void A_car_that_needs_one_full_hour_mixes_the_three_hours_by_their_shares()
    {
        var split = OneCar.SplitIntoVertices([Kwh(2), Kwh(5), Kwh(3)], TestContext.Current.CancellationToken);

        Assert.Equal([0.5, 0.3, 0.2], split.Vertices.Select(part => Math.Round(part.Weight, 9)));
        Assert.Equal([1, 2, 0], split.Vertices.Select(part => part.Vertex.Profile.ToList().IndexOf(Kwh(10))));
        Assert.Equal([Kwh(2), Kwh(5), Kwh(3)], split.EnergyOf(0));
    }

    [Fact]
    public void A_profile_outside_the_set_gives_the_nearest_inside()
    {
        var split = OneCar.SplitIntoVertices([Kwh(8), Kwh(6), Kwh(0)], TestContext.Current.CancellationToken);

        Assert.Equal([Kwh(6), Kwh(4), Kwh(0)], split.Profile);
        Assert.Equal(Kwh(2), split.Error);
    }

    [Fact]
    public void An_empty_set_and_a_profile_of_another_length_are_refused()
    {
        var empty = OneCar.Cut(new("fuse", [Power.Zero, Power.Zero, Power.Zero]));
        var cancellation = TestContext.Current.CancellationToken;

        Assert.Contains(
            "fuse",
            Assert.Throws<InvalidOperationException>(() => empty.SplitIntoVertices(new Energy[3], cancellation)).Message
        );
        Assert.Throws<ArgumentException>(() => OneCar.SplitIntoVertices(new Energy[2], cancellation));
    }

    [Fact]
    public void Small_trees_are_split_within_every_bound()
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var fleet = NestedFleet.Draw(random, slots: random.Next(1, 9), cars: random.Next(1, 12));
            AssertSplits(fleet, fleet.MeanOfVertices(random, random.Next(1, 6)));
        }
    }

    [Theory]
    [InlineData(5)]
    [InlineData(24)]
    public void A_day_of_quarter_hours_with_200_cars_is_split_within_every_bound(int vertices)
    {
        var random = new Random(vertices);
        var fleet = NestedFleet.Draw(random, slots: 96, cars: 200);
        AssertSplits(fleet, fleet.MeanOfVertices(random, vertices));
    }

    [Fact]
    public void The_vertices_and_the_flow_agree_on_what_is_in_the_set()
    {
        var (inside, outside) = (0, 0);
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var fleet = NestedFleet.Draw(random, slots: random.Next(2, 7), cars: random.Next(3, 12));
            var profile = fleet.MeanOfVertices(random, 5);
            profile[random.Next(profile.Length)] += Kwh(random.Next(1, 20) / 10.0);

            var split = fleet.Set.SplitIntoVertices(profile, TestContext.Current.CancellationToken);
            var flow = fleet.Set.Check(profile);
            if (flow.IsMember)
            {
                inside++;
                Assert.InRange(split.Error.KilowattHours, 0, WattHour);
            }
            else
            {
                // No profile of the set can spread the violation more thinly than evenly over its slots.
                outside++;
                var excess = Math.Abs((flow.Violation.Asked - flow.Violation.Bound).KilowattHours);
                Assert.InRange(
                    split.Error.KilowattHours,
                    (excess / flow.Violation.Slots.Count) - 1e-6,
                    double.MaxValue
                );
            }
        }

        Assert.True(inside > 30 && outside > 30, $"{inside} inside and {outside} outside");
    }

    private static void AssertSplits(NestedFleet fleet, Energy[] profile)
    {
        var (set, slots) = (fleet.Set, profile.Length);
        var split = set.SplitIntoVertices(profile, TestContext.Current.CancellationToken);
        var energies = set
            .Cars.Select((_, car) => split.EnergyOf(car).Select(energy => energy.KilowattHours).ToArray())
            .ToArray();

        Assert.InRange(split.Vertices.Count, 1, slots + 1);
        Assert.All(split.Vertices, part => Assert.True(part.Weight > 0));
        Assert.Equal(1, split.Vertices.Sum(part => part.Weight), 1e-9);
        foreach (var (car, energy) in set.Cars.Zip(energies))
        {
            Assert.InRange(
                energy.Sum(),
                car.MinEnergy.KilowattHours - WattHour,
                car.MaxEnergy.KilowattHours + WattHour
            );
            Assert.All(energy, (kwh, slot) =>
                Assert.InRange(kwh, 0, slot >= car.FirstSlot && slot < car.EndSlot ? Most(car.MaxPower) : 0)
            );
        }

        foreach (var (box, cars) in fleet.Boxes)
        {
            for (var slot = 0; slot < slots; slot++)
            {
                var least = (box.Lower(slot) * NestedFleet.Slot).KilowattHours - 1e-6;
                Assert.InRange(energies[cars].Sum(energy => energy[slot]), least, Most(box.Upper(slot).Value));
            }
        }

        var byFlow = set.Cheapest(
            new double[slots],
            new() { Position = [.. profile.Select((energy, slot) => new Target(slot, slot + 1, energy))] }
        );
        for (var slot = 0; slot < slots; slot++)
        {
            Assert.Equal(profile[slot].KilowattHours, energies.Sum(energy => energy[slot]), WattHour);
            Assert.Equal(byFlow.Profile[slot].KilowattHours, split.Profile[slot].KilowattHours, WattHour);
        }

        static double Most(Power power) => (power * NestedFleet.Slot).KilowattHours + 1e-6;
    }

    private static Energy Kwh(double kwh) => Energy.FromKilowattHours(kwh);
}
