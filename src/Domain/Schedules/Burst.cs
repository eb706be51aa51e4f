using Aggregator.Flexibility;

namespace Aggregator.Domain;

public static class Burst
{
    /// <summary>As much of an energy as one power from least to most gives in whole seconds of [start, end), soonest.</summary>
    public static PowerPeriod Of(Energy energy, Power least, Power most, DateTimeOffset start, DateTimeOffset end)
    {
        if (most < least || most <= Power.Zero || energy <= Energy.Zero)
        {
            return new(start, start, Power.Zero);
        }

        var seconds = Math.Min((long)(end - start).TotalSeconds, ((energy.Millijoules - 1) / most.Milliwatts) + 1);
        if (least > Power.Zero)
        {
            seconds = Math.Min(seconds, energy.Millijoules / least.Milliwatts);
        }

        return new(
            start,
            start.AddSeconds(seconds),
            seconds == 0 ? Power.Zero : Power.Min(most, new(energy.Millijoules / seconds))
        );
    }
}
