using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>Spreads a car's energy over time, for <see cref="DeliveredEnergy"/>.</summary>
public static class Drawn
{
    /// <summary>
    /// When a car drew its energy. Only a session's newest reading is kept, so the meter says how much, and the
    /// setpoints say when: up to the reading they are scaled to agree with it. Energy drawn with no setpoint at all is
    /// spread evenly.
    /// </summary>
    public static IEnumerable<PowerPeriod> By(Schedule followed, DateTimeOffset arrival, Reading<Energy>? reading)
    {
        if (reading is not { } meter || meter.At <= arrival)
        {
            return followed.Periods;
        }

        var before = followed.Between(DateTimeOffset.MinValue, meter.At);
        var scale = meter.Value.KilowattHours / before.Energy.KilowattHours;
        var after = followed.Between(meter.At, DateTimeOffset.MaxValue).Periods;
        if (!double.IsFinite(scale))
        {
            return after.Prepend(new(arrival, meter.At, meter.Value / (meter.At - arrival)));
        }

        return before.Periods.Select(Scaled).Concat(after);

        PowerPeriod Scaled(PowerPeriod period) =>
            period with
            {
                Power = Power.FromKilowatts(period.Power.Kilowatts * scale),
            };
    }

    /// <summary>
    /// The periods until they hold an energy. A car whose need is a forecast is offered far more than it will take.
    /// </summary>
    public static IEnumerable<PowerPeriod> UpTo(IEnumerable<PowerPeriod> periods, Energy energy)
    {
        foreach (var period in periods)
        {
            if (period.Energy > energy)
            {
                yield return Burst.Of(energy, Power.Zero, period.Power, period.Start, period.End);
                yield break;
            }

            energy -= period.Energy;
            yield return period;
        }
    }
}
