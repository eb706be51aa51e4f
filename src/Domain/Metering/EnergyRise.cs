using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>
/// What two energy readings show of a car's power. The closer together they are, the less that is, because a register
/// counts in steps and is not read at the very time of its stamp.
/// </summary>
public readonly record struct EnergyRise(Reading<Energy> From, Reading<Energy> To)
{
    public TimeSpan Elapsed => To.At - From.At;

    public Energy Amount => To.Value - From.Value;

    public Power Mean => Amount / Elapsed;

    /// <summary>The largest step, up to a tenth of a kilowatt hour, in which the register may be counting.</summary>
    public Energy Resolution
    {
        get
        {
            var wattHours = (long)Math.Round(Amount.KilowattHours * 1000);
            if (wattHours % 100 == 0)
            {
                return Energy.FromKilowattHours(0.1);
            }

            return Energy.FromKilowattHours(wattHours % 10 == 0 ? 0.01 : 0.001);
        }
    }

    /// <summary>The car's power at the end, if it has surely taken more than its setpoints allowed.</summary>
    /// <param name="rating">Caps the estimate, unless the mean itself is higher.</param>
    public Power? Overdraw(Schedule followed, Power rating)
    {
        if (Elapsed < Times.Second)
        {
            return null;
        }

        var allowed = followed.EnergyBetween(From.At, To.At);
        var excess = Amount - allowed;
        var tolerated = new Energy(allowed.Millijoules / 20) + (Meters.Noise * Elapsed);
        if (excess <= tolerated + Uncertainty(followed))
        {
            return null;
        }

        // When the excess was drawn is not known. The worst case for the feeder is that it was under the last setpoint.
        var last = LastStep(followed);
        var hours = Math.Max(Times.Second.TotalHours, (last.End - last.Start).TotalHours);
        var estimate = last.Power + Power.FromKilowatts((excess + Resolution).KilowattHours / hours);
        var isAboveRating = (Amount - Resolution) / Elapsed > rating;
        return Power.Min(estimate, isAboveRating ? (Amount + Resolution) / Elapsed : rating);
    }

    /// <summary>Whether the readings are far enough apart to tell if a car still draws a power above its offer.</summary>
    public bool WouldShow(Power draw, Schedule followed)
    {
        var above = draw - LastStep(followed).Power;
        var uncertainty = Uncertainty(followed);
        return above <= Meters.Noise || above * Elapsed > uncertainty + uncertainty;
    }

    private Energy Uncertainty(Schedule followed) =>
        Resolution + (Offer.Between(followed, From.At - Meters.Reaction, To.At).Most * Meters.Reaction);

    private PowerPeriod LastStep(Schedule followed)
    {
        if (followed.Between(From.At, To.At).Periods is not [.., var last])
        {
            return new(From.At, To.At, Power.Zero);
        }

        return last.End == To.At ? last : new(last.End, To.At, Power.Zero);
    }
}
