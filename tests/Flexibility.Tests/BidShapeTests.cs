namespace Aggregator.Flexibility.Tests;

public class BidShapeTests
{
    [Fact]
    public void The_envelope_equals_a_linear_programs() =>
        Cases.Check(
            600,
            seed =>
            {
                var of = new Case(seed, padded: seed % 7 == 0);
                var edges = of.RandomEdges();
                using var program = new LinearProgram(of);
                if (program.SettleShortfall() is null)
                {
                    return false;
                }

                var envelope = of.Set.Envelope(edges);

                for (var period = 0; period < edges.Length - 1; period++)
                {
                    var (own, soFar) = (
                        program.Load(of.Slots[edges[period]..edges[period + 1]]),
                        program.Load(of.Slots[..edges[period + 1]])
                    );
                    Assert.Equal(program.Least(own).Value, Case.UnitsOf(envelope.Least[period]), 1e-6);
                    Assert.Equal(program.Most(own).Value, Case.UnitsOf(envelope.Most[period]), 1e-6);
                    Assert.Equal(program.Least(soFar).Value, Case.UnitsOf(envelope.LeastCumulative[period]), 1e-6);
                    Assert.Equal(program.Most(soFar).Value, Case.UnitsOf(envelope.MostCumulative[period]), 1e-6);
                }

                return true;
            },
            atLeast: 400
        );

    [Fact]
    public void A_curve_gives_what_a_linear_program_takes_at_each_price() =>
        Cases.Check(
            300,
            seed =>
            {
                var of = new Case(seed, maxSlots: 6, padded: seed % 7 == 0);
                var edges = of.RandomEdges();
                double[] prices = [.. edges.SkipLast(1).Select(slot => of.Prices[slot])];
                var curves = of.Set.DemandCurves(prices, edges);
                foreach (var (period, curve) in curves.Index())
                {
                    Assert.All(curve.Zip(curve.Skip(1)), pair =>
                        Assert.True(
                            pair.First.FromPrice < pair.Second.FromPrice && pair.First.Energy > pair.Second.Energy
                        )
                    );
                    foreach (
                        var price in prices.Append(0).SelectMany(level => new[] { level - 0.5, level + 0.5 }).Distinct()
                    )
                    {
                        using var program = new LinearProgram(of);
                        if (program.SettleShortfall() is null)
                        {
                            return false;
                        }

                        program.Settle(
                            program.Load(of.Slots, slot =>
                                Array.FindLastIndex(edges, edge => edge <= slot) is var own && own == period
                                    ? price
                                    : prices[own]
                            )
                        );
                        var taken = program.Least(program.Load(of.Slots[edges[period]..edges[period + 1]])).Value;
                        Assert.Equal(taken, Case.UnitsOf(curve.Last(step => step.FromPrice <= price).Energy), 1e-5);
                    }
                }

                return true;
            },
            atLeast: 200
        );
}
