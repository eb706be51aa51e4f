namespace Aggregator.Flexibility.Engine;

/// <summary>
/// Something that holds level × width − depth, within its bounds, when water is poured to a common level.
/// </summary>
internal readonly record struct FillBin(double Width, double Depth, long Least, long Most)
{
    public double At(double level) => Math.Clamp((level * Width) - Depth, Least, Most);
}

/// <summary>
/// Divides an amount so that all bins stand at one level: equal shares for cars, or an equal load for slots.
/// </summary>
/// <remarks>
/// What the bins hold together rises with the level and is piecewise linear, so Newton's method finds the level
/// exactly, with bisection as its safeguard. Each of at most 100 steps is one pass over the bins.
/// </remarks>
internal static class WaterFilling
{
    /// <summary>Writes each bin's part, in whole grains where its bounds allow.</summary>
    public static void Pour(ReadOnlySpan<FillBin> bins, long amount, long grain, Span<long> parts)
    {
        var level = LevelFor(bins, amount);

        // Each rounding error is carried to the next bin, so that they do not add up.
        var carried = 0.0;
        for (var index = 0; index < bins.Length; index++)
        {
            var exact = bins[index].At(level) + carried;
            var rounded = (long)Math.Round(exact / grain) * grain;
            parts[index] = Math.Clamp(rounded, bins[index].Least, bins[index].Most);
            carried = exact - parts[index];
        }
    }

    /// <summary>The level at which the bins hold the amount.</summary>
    private static double LevelFor(ReadOnlySpan<FillBin> bins, long amount)
    {
        var low = double.MaxValue;
        var high = double.MinValue;
        var widths = 0.0;
        var depths = 0.0;
        foreach (var bin in bins)
        {
            low = Math.Min(low, (bin.Least + bin.Depth) / bin.Width);
            high = Math.Max(high, (Math.Min(bin.Most, amount) + bin.Depth) / bin.Width);
            widths = widths + bin.Width;
            depths = depths + bin.Depth;
        }

        var level = (amount + depths) / widths;
        for (var step = 0; step < 100; step++)
        {
            var excess = -(double)amount;
            var slope = 0.0;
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

            if (excess > 0)
            {
                high = Math.Min(high, level);
            }
            else
            {
                low = Math.Max(low, level);
            }

            var next = level - (excess / slope);
            level = next > low && next < high ? next : (low + high) / 2;
        }

        return level;
    }
}
