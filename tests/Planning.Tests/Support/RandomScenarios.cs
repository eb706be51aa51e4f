using Aggregator.Domain;

namespace Aggregator.Planning.Tests;

[Flags]
public enum Twists
{
    None = 0,
    ExactTimes = 1,
    LowerLimits = 2,
    MinimumPower = 4,
}

/// <summary>Small forests over eight hours, with limits that often bind and prices that often tie.</summary>
internal static class RandomScenarios
{
    private const int Hours = 8;

    /// <summary>Checks the scenario of each seed, and names the seed of one that fails.</summary>
    public static void Check(int seeds, Twists twists, Action<PlanInput> check)
    {
        foreach (var seed in Enumerable.Range(1, seeds))
        {
            if (Record.Exception(() => check(Draw(new(seed), twists))) is { } failure)
            {
                throw new InvalidOperationException($"Seed {seed} fails.", failure);
            }
        }
    }

    private static PlanInput Draw(Random random, Twists twists)
    {
        List<Feeder> feeders = [.. Enumerable.Range(0, random.Next(1, 6)).Select(DrawFeeder)];
        List<Session> sessions = [.. Enumerable.Range(0, random.Next(1, 14)).Select(DrawSession)];
        return new(
            feeders,
            sessions,
            Hourly([.. Enumerable.Range(0, Hours).Select(_ => (20.0 * random.Next(-1, 7)) + 5)])
        );

        (double From, double To) DrawPeriod()
        {
            var steps = twists.HasFlag(Twists.ExactTimes) ? 3600 : 4;
            var from = random.Next(Hours * steps);
            return ((double)from / steps, (double)random.Next(from + 1, (Hours * steps) + 1) / steps);
        }

        Feeder DrawFeeder(int index)
        {
            var (from, to) = DrawPeriod();
            return new($"f{index}", index == 0 || random.Next(8) == 0 ? null : $"f{random.Next(index)}")
            {
                Rating = new(random.Next(4) == 0 ? null : Kw(random.Next(5, 30))),
                BaseLoad = Drawing((from, to, random.Next(-60, 90) / 10.0)),
                Limits = [.. Enumerable.Range(0, random.Next(3)).Select(_ => DrawLimit())],
            };
        }

        LimitPeriod DrawLimit()
        {
            var (from, to) = DrawPeriod();
            return twists.HasFlag(Twists.LowerLimits) && random.Next(2) == 0
                ? new(At(from), At(to), new(null, Kw(random.Next(-2, 9))))
                : new(At(from), At(to), new(Kw(random.Next(20))));
        }

        Session DrawSession(int index)
        {
            var ((from, to), kw) = (DrawPeriod(), new[] { 3.7, 7.4, 11 }[random.Next(3)]);
            var kwh = Math.Round(kw * (to - from) * random.NextDouble() * random.NextDouble() * 1.3, 2);
            return Stay($"car{index}", from, to, kw, kwh, $"f{random.Next(feeders.Count)}") with
            {
                MaxEnergy = Kwh(kwh + (random.Next(2) * random.Next(8))),
                MinPower = twists.HasFlag(Twists.MinimumPower) ? Kw(kw > 10 ? 4.14 : 1.38) : Power.Zero,
            };
        }
    }
}
