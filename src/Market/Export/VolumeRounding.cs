namespace Aggregator.Market;

/// <summary>Rounds powers to the exchange's volume step by the largest remainder method.</summary>
internal static class VolumeRounding
{
    /// <summary>
    /// Whole steps for each slot, with the sum as near the true one as steps allow. The slots with the largest
    /// remainders go up and the rest go down, which is the least deviation that keeps the sum.
    /// </summary>
    public static long[] KeepingTheSum(IReadOnlyList<double> powerKw, double stepKw)
    {
        var exact = powerKw.Select(kw => kw / stepKw).ToArray();
        var steps = Array.ConvertAll(exact, value => (long)value);
        var spare = (int)((long)Math.Round(exact.Sum()) - steps.Sum());
        var byRemainder = Enumerable.Range(0, steps.Length).OrderByDescending(slot => exact[slot] - steps[slot]);
        foreach (var slot in byRemainder.Take(spare).ToList())
        {
            steps[slot]++;
        }

        return steps;
    }
}
