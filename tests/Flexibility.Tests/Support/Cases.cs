namespace Aggregator.Flexibility.Tests;

internal static class Cases
{
    /// <summary>Runs a check for each seed, names the seed that fails, and requires that enough of them reached the assertions.</summary>
    public static void Check(int seeds, Func<int, bool> applies, int atLeast)
    {
        var applied = 0;
        for (var seed = 0; seed < seeds; seed++)
        {
            try
            {
                applied += applies(seed) ? 1 : 0;
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"Seed {seed} fails.", failure);
            }
        }

        Assert.InRange(applied, atLeast, seeds);
    }

    public static void Check(int seeds, Action<int> check) =>
        Check(
            seeds,
            seed =>
            {
                check(seed);
                return true;
            },
            seeds
        );
}
