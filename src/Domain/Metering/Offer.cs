using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>The lowest and the highest setpoint over a span of time.</summary>
public readonly record struct Offer(Power Least, Power Most)
{
    public bool IsSteady => Least == Most;

    public static Offer Between(Schedule followed, DateTimeOffset start, DateTimeOffset end)
    {
        var periods = followed.Between(start, end).Periods;
        if (periods.IsEmpty)
        {
            return new(Power.Zero, Power.Zero);
        }

        var hasNoGap = periods.Sum(period => (period.End - period.Start).Ticks) == (end - start).Ticks;
        var least = hasNoGap ? periods.Min(period => period.Power) : Power.Zero;
        return new(least, periods.Max(period => period.Power));
    }
}
