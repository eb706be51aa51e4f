using Aggregator.Domain;
using static Aggregator.Market.Tests.Given;

namespace Aggregator.Market.Tests;

internal static class SmallCases
{
    /// <summary>Checks random forests whose stays and limits change in mid-slot, but for those whose lower limits cannot be kept.</summary>
    public static void Check(int seeds, Action<PlanInput, FleetProgram, Random> check)
    {
        var solvable = 0;
        for (var seed = 0; seed < seeds; seed++)
        {
            var random = new Random(seed);
            var input = Draw(random);
            using var program = new FleetProgram(input);
            try
            {
                if (program.IsFeasible())
                {
                    solvable++;
                    check(input, program, random);
                }
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"Seed {seed} fails.", failure);
            }
        }

        Assert.InRange(solvable, seeds / 2, seeds);
    }

    private static PlanInput Draw(Random random)
    {
        var ticks = 3 * random.Next(2, 7);
        var feeders = Enumerable.Range(0, random.Next(1, 5)).Select(Feeder).ToList();
        var prices = Enumerable.Range(0, ticks / 3).Select(_ => 10.0 * random.Next(-2, 6));
        return new(feeders, [.. Enumerable.Range(0, random.Next(1, 8)).Select(Session)], QuarterPrices(prices));

        (int From, int To) Span()
        {
            var first = random.Next(ticks);
            return (5 * first, 5 * random.Next(first + 1, ticks + 1));
        }

        Feeder Feeder(int index)
        {
            var (limit, load) = (Span(), Span());
            return new($"f{index}", index == 0 || random.Next(4) == 0 ? null : $"f{random.Next(index)}")
            {
                Rating = new(random.Next(4) == 0 ? null : Kw(random.Next(8, 30))),
                Limits =
                [
                    new(
                        At(limit.From),
                        At(limit.To),
                        new(Kw(random.Next(4, 20)), random.Next(6) == 0 ? Kw(random.Next(3)) : null)
                    ),
                ],
                BaseLoad = Schedule.Of(new PowerPeriod(At(load.From), At(load.To), Kw(random.Next(6)))),
            };
        }

        Session Session(int index)
        {
            var ((from, to), kw) = (Span(), random.Next(3, 12));
            var need = Math.Round(random.NextDouble() * kw * (to - from) / 60, 1);
            return Car(
                feeders[random.Next(feeders.Count)].Id,
                from,
                to,
                kw,
                need,
                need + (random.Next(2) * random.Next(4))
            ) with
            {
                Id = $"s{index}",
            };
        }
    }
}
