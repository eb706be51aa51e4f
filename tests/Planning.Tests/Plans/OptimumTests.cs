using Aggregator.Domain;

namespace Aggregator.Planning.Tests;

/// <summary>Whole plans, after slotting and shaping, against an independent solver.</summary>
public sealed class OptimumTests
{
    [Theory]
    [InlineData(Twists.None)]
    [InlineData(Twists.ExactTimes)]
    [InlineData(Twists.LowerLimits)]
    [InlineData(Twists.LowerLimits | Twists.ExactTimes)]
    public void A_plan_keeps_every_rule_and_is_as_good_as_a_linear_program(Twists twists) =>
        Compare(twists, Planner.Plan);

    [Theory]
    [InlineData(Twists.None)]
    [InlineData(Twists.ExactTimes)]
    [InlineData(Twists.LowerLimits)]
    public void So_is_a_plan_that_was_repaired_after_new_prices_and_a_new_car(Twists twists) => Compare(twists, input =>
        {
            var reversed = Hourly([.. input.Prices.Select(price => price.PerMwh).Reverse()]);
            var before = Planner
                .Plan(input with { Sessions = [.. input.Sessions.SkipLast(1)], Prices = reversed })
                .Schedules;
            return Planner.Plan(
                input with
                {
                    Sessions =
                    [
                        .. input.Sessions.Select(
                            (session, index) => session with { Previous = before.ElementAtOrDefault(index) }
                        ),
                    ],
                }
            );
        });

    [Fact]
    public void The_same_input_gives_the_same_plan() =>
        RandomScenarios.Check(30, Twists.ExactTimes | Twists.MinimumPower, input =>
            Assert.Equal(Planner.Plan(input).Schedules, Planner.Plan(input).Schedules)
        );

    private static void Compare(Twists twists, Func<PlanInput, Plan> planner)
    {
        List<(Score Score, Score Best)> kept = [],
            missed = [];
        RandomScenarios.Check(200, twists, input =>
        {
            var plan = planner(input);
            var (score, best) = (Referee.Judge(input, plan.Schedules), Optimum.Of(input));
            Assert.Equal(score.ShortKwh, plan.Shortfalls.Sum(shortfall => shortfall.Missing.KilowattHours), 0.01);
            Assert.Equal(score.BelowLowerLimitKwh, plan.LowerLimitMisses.Sum(miss => miss.Energy.KilowattHours), 0.01);
            (best.BelowLowerLimitKwh < 1e-6 ? kept : missed).Add((score, best));
            if (best.BelowLowerLimitKwh < 1e-6)
            {
                Assert.Equal(0, score.BelowLowerLimitKwh, 0.002);
                Assert.Equal(best.ShortKwh, score.ShortKwh, 0.002);
                Assert.Equal(best.Cost, score.Cost, 0.0005);
            }
        });

        Assert.InRange(kept.Count(both => both.Best.ShortKwh > 0.1), 20, kept.Count - 20);
        if (twists.HasFlag(Twists.LowerLimits))
        {
            // Where lower limits cannot all be kept, the engine serves the deepest first, whatever that costs. It is close, not exact.
            Assert.InRange(missed.Count, 40, 160);
            Assert.InRange(
                missed.Sum(both => both.Score.BelowLowerLimitKwh) / missed.Sum(both => both.Best.BelowLowerLimitKwh),
                0.9999,
                1.01
            );
            Assert.InRange(
                missed.Sum(both => both.Score.ShortKwh) / missed.Sum(both => both.Best.ShortKwh),
                0.99,
                1.01
            );
        }
    }
}
