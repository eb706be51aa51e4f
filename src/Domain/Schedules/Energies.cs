using Aggregator.Flexibility;

namespace Aggregator.Domain;

public static class Energies
{
    /// <summary>
    /// As much of a need as a power gives in a time. A stay of decades gives more than an <see cref="Energy"/> holds.
    /// </summary>
    public static Energy Within(this Energy need, Power power, TimeSpan time)
    {
        if (time <= TimeSpan.Zero)
        {
            return Energy.Zero;
        }

        var isAmple = power.Milliwatts * time.TotalSeconds > 2.0 * need.Millijoules;
        return isAmple ? need : Energy.Min(need, power * time);
    }
}
