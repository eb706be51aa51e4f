namespace Aggregator.Flexibility.Tests;

public class FlattestTests
{
    [Fact]
    public void A_car_fills_the_valley_to_one_level()
    {
        var car = new Car(0, 3, Power.FromKilowatts(11), Energy.FromKilowattHours(8), Energy.FromKilowattHours(20));

        var plan = FlexibilitySet
            .Of(Horizon.Uniform(3, TimeSpan.FromHours(1)), car)
            .Flattest([Case.Kilowatts(9), Case.Kilowatts(1), Case.Kilowatts(3)]);

        Assert.Equal([0, 5, 3], plan.Profile.Select(energy => energy.KilowattHours));
    }

    // A convex function is least at x exactly when x is also the cheapest profile with the gradient at x as prices.
    [Fact]
    public void No_profile_is_cheaper_when_the_total_load_is_the_price() => Cases.Check(1500, seed =>
        {
            var of = new Case(seed, 10, 16, padded: seed % 7 == 0);
            Power[] baseLoad = [.. of.Slots.Select(_ => Case.Kilowatts(of.Random.Next(seed % 2 == 0 ? -12 : 0, 12)))];

            var outcome = new Outcome(of, of.Set.Flattest(baseLoad));

            double[] total =
            [
                .. of.Slots.Select(slot => baseLoad[slot].Kilowatts + (outcome.Load([slot]) / of.Quarters[slot])),
            ];
            using var program = new LinearProgram(of, outcome.KeptLower);
            Assert.Equal(program.SettleShortfall().Value, outcome.Shortfall(), 0.01);
            var least = program.Least(program.Load(of.Slots, slot => total[slot])).Value;

            // Loads are whole watts, so each price may be off by about two.
            Assert.Equal(
                least,
                of.Slots.Sum(slot => outcome.Load([slot]) * total[slot]),
                0.002 * (1 + outcome.Load(of.Slots))
            );
        });
}
