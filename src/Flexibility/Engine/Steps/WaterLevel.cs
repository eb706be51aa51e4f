namespace Aggregator.Flexibility.Engine;

/// <summary>Something that holds level × width − depth, within its bounds, when water is poured to a common level.</summary>
internal readonly record struct Vessel(double Width, double Depth, long Least, long Most)
{
    public double At(double level) => Math.Clamp((level * Width) - Depth, Least, Most);
}

/// <summary>Divides an amount so that all vessels stand at one level: equal shares for cars, or an equal load for slots.</summary>
internal static class WaterLevel
{
    /// <summary>Writes each vessel's part, in whole grains where its bounds allow.</summary>
    public static void Pour(ReadOnlySpan<Vessel> vessels, long amount, long grain, Span<long> parts)
    {
        var level = Find(vessels, amount);
        var carried = 0.0;
        for (var index = 0; index < vessels.Length; index++)
        {
            var exact = vessels[index].At(level) + carried;
            parts[index] = Math.Clamp(
                (long)Math.Round(exact / grain) * grain,
                vessels[index].Least,
                vessels[index].Most
            );
            carried = exact - parts[index];
        }
    }

    // The held amount is piecewise linear in the level, so Newton's method ends exactly; bisection keeps it safe.
    private static double Find(ReadOnlySpan<Vessel> vessels, long amount)
    {
        var (low, high, widths, depths) = (double.MaxValue, double.MinValue, 0.0, 0.0);
        foreach (var vessel in vessels)
        {
            low = Math.Min(low, (vessel.Least + vessel.Depth) / vessel.Width);
            high = Math.Max(high, (Math.Min(vessel.Most, amount) + vessel.Depth) / vessel.Width);
            (widths, depths) = (widths + vessel.Width, depths + vessel.Depth);
        }

        var level = (amount + depths) / widths;
        for (var step = 0; step < 100; step++)
        {
            var (excess, slope) = (-(double)amount, 0.0);
            foreach (var vessel in vessels)
            {
                var held = vessel.At(level);
                excess += held;
                slope += held > vessel.Least && held < vessel.Most ? vessel.Width : 0;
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
