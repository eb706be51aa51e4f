using Aggregator.Flexibility;

namespace Aggregator.Domain;

public static class Burst
{
    /// <summary>
    /// As much of an energy as one power from least to most gives in whole seconds of [start, end), soonest.
    /// </summary>
    public static PowerPeriod Of(Energy energy, Power least, Power most, DateTimeOffset start, DateTimeOffset end)
    {
        if (most < least || most <= Power.Zero || energy <= Energy.Zero)
        {
            return new(start, start, Power.Zero);
        }

        var secondsAtFullPower = ((energy.Millijoules - 1) / most.Milliwatts) + 1;
        var seconds = Math.Min((long)(end - start).TotalSeconds, secondsAtFullPower);
        if (least > Power.Zero)
        {
            seconds = Math.Min(seconds, energy.Millijoules / least.Milliwatts);
        }

        var power = seconds == 0 ? Power.Zero : Power.Min(most, new(energy.Millijoules / seconds));
        return new(start, start.AddSeconds(seconds), power);
    }
}
