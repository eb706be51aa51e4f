namespace Aggregator.Flexibility.Engine;

/// <summary>Something that holds level × width − depth, within its bounds, when water is poured to a common level.</summary>
internal readonly record struct FillBin(double Width, double Depth, long Least, long Most)
{
    public double At(double level) => Math.Clamp((level * Width) - Depth, Least, Most);
}

/// <summary>Divides an amount so that all bins stand at one level: equal shares for cars, or an equal load for slots.</summary>
internal static class WaterFilling
{
    /// <summary>Writes each bin's part, in whole grains where its bounds allow.</summary>
    public static void Pour(ReadOnlySpan<FillBin> bins, long amount, long grain, Span<long> parts)
    {
        var level = Find(bins, amount);
        var carried = 0.0;
        for (var index = 0; index < bins.Length; index++)
        {
            var exact = bins[index].At(level) + carried;
            parts[index] = Math.Clamp((long)Math.Round(exact / grain) * grain, bins[index].Least, bins[index].Most);
            carried = exact - parts[index];
        }
    }

    // The held amount is piecewise linear in the level, so Newton's method ends exactly; bisection keeps it safe.
    private static double Find(ReadOnlySpan<FillBin> bins, long amount)
    {
        var (low, high, widths, depths) = (double.MaxValue, double.MinValue, 0.0, 0.0);
        foreach (var bin in bins)
        {
            low = Math.Min(low, (bin.Least + bin.Depth) / bin.Width);
            high = Math.Max(high, (Math.Min(bin.Most, amount) + bin.Depth) / bin.Width);
            (widths, depths) = (widths + bin.Width, depths + bin.Depth);
        }

        var level = (amount + depths) / widths;
        for (var step = 0; step < 100; step++)
        {
            var (excess, slope) = (-(double)amount, 0.0);
            foreach (var bin in bins)
            {
                var held = bin.At(level);
                excess += held;
                slope += held > bin.Least && held < bin.Most ? bin.Width : 0;
            }

            if (Math.Abs(excess) <= 0.25 + (amount * 1e-13))
            {
                break;
            }

            (low, high) = excess > 0 ? (low, Math.Min(high, level)) : (Math.Max(low, level), high);
            var next = level - (excess / slope);
            level = next > low && next < high ? next : (low + high) / 2;
        }

        return level;
    }
}
