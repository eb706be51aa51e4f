using Aggregator.Flexibility;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Metering;

/// <summary>
/// Turns an energy register into a session's energy. Registers drop to zero, jump, restart, count from another baseline
/// or carry the wrong unit, so energy is counted step by step, and only for a step that the charger's rating makes
/// possible.
/// </summary>
internal sealed class EnergyRegister(Power rating)
{
    private const double OverRating = 1.25;
    private const double Thousand = 1000;

    // Time between samples is known only as well as the charger's clock, which is often set to local time.
    private static readonly TimeSpan ClockError = TimeSpan.FromHours(2);

    // The start and stop values are what the driver is billed by, and are rarely wrong.
    private static readonly TimeSpan ClockErrorAtStop = TimeSpan.FromDays(1);

    /// <summary>The session's energy, or null while no two values of the register are known.</summary>
    public static double? DeliveredKwh(RegisterState meter)
    {
        var isUnknown = meter.Last is null && (meter.Stop is null || meter.IsStartAssumed);
        return isUnknown ? null : Math.Round(meter.DeliveredWh / Thousand, 6);
    }

    /// <summary>Takes the value at the start, which may arrive after later ones.</summary>
    public RegisterState Begin(RegisterState meter, RegisterValue start)
    {
        if (meter.Start is not { } assumed)
        {
            return meter with { Start = start };
        }

        var missed = assumed.Wh - start.Wh;
        var wasAssumed = meter.IsStartAssumed && Fits(missed, start, assumed, ClockErrorAtStop);
        return wasAssumed
            ? meter with
            {
                Start = start,
                IsStartAssumed = false,
                DeliveredWh = meter.DeliveredWh + missed,
            }
            : meter;
    }

    public RegisterState Advance(RegisterState meter, RegisterValue value, DateTimeOffset? stamp)
    {
        if (meter.Start is not { } start)
        {
            return meter with { Start = value, IsStartAssumed = true, Last = value, LastStamp = stamp };
        }

        var last = meter.Last ?? start;
        if (meter.Stop is not null || (stamp < meter.LastStamp && value.Wh <= last.Wh))
        {
            return meter;
        }

        var believed = meter with { Last = value, LastStamp = stamp, Suspect = null, DoubtedFromWh = null };
        var step = (value.Wh - last.Wh) * meter.Scale;
        if (Fits(step, last, value, ClockError))
        {
            var isDoubtful = !Fits(step, last, value, TimeSpan.FromMinutes(1));
            return CheckUnit(
                believed with
                {
                    DeliveredWh = meter.DeliveredWh + step,
                    DoubtedFromWh = isDoubtful ? last.Wh : null,
                }
            );
        }

        var rebased = meter.Last is null
            ? OnAnotherBaseline(believed, start, value)
            : BackOnTheStartsBaseline(believed, start, value);
        return rebased ?? Confirmed(meter, believed, value) ?? meter with { Suspect = value };
    }

    public RegisterState End(RegisterState meter, RegisterValue stop)
    {
        if (meter.Stop is not null)
        {
            return meter;
        }

        if (meter.Start is not { } start)
        {
            return meter with { Start = stop, IsStartAssumed = true, Stop = stop };
        }

        return meter with
        {
            Stop = stop,
            DeliveredWh = DeliveredAtStop(meter, start, stop),
        };
    }

    /// <summary>Notes a power sample, by which the register's unit is checked.</summary>
    public static RegisterState NotePower(RegisterState meter, double watts, DateTimeOffset stamp)
    {
        var gap = (stamp - meter.PowerStamp)?.TotalHours ?? 0;
        var hours = gap is > 0 and <= 1 ? gap : 0;
        return meter with
        {
            PowerW = watts,
            PowerStamp = stamp,
            ImpliedWh = meter.ImpliedWh + (Math.Min(watts, meter.PowerW ?? 0) * hours),
        };
    }

    // A register that has moved a thousandth of what the power implies counts kilowatt hours, whatever its label says.
    private static RegisterState CheckUnit(RegisterState meter)
    {
        var asKilowattHours = meter.DeliveredWh * Thousand;
        var agrees = asKilowattHours >= meter.ImpliedWh / 3 && asKilowattHours <= (meter.ImpliedWh * 3) + Thousand;
        return meter is { Scale: 1, ImpliedWh: >= 100 } && agrees
            ? meter with
            {
                Scale = Thousand,
                DeliveredWh = asKilowattHours,
            }
            : meter;
    }

    private double DeliveredAtStop(RegisterState meter, RegisterValue start, RegisterValue stop)
    {
        var whole = stop.Wh - start.Wh;
        var agreesWithSamples = whole >= meter.DeliveredWh || (meter.IsRelative && whole > 0);
        if (agreesWithSamples && Fits(whole, start, stop, ClockErrorAtStop))
        {
            return whole;
        }

        var last = meter.Last ?? start;
        var step = (stop.Wh - last.Wh) * meter.Scale;
        var undoesDoubtfulStep = step < 0 && stop.Wh >= meter.DoubtedFromWh;
        return undoesDoubtfulStep || Fits(step, last, stop, ClockError) ? meter.DeliveredWh + step : meter.DeliveredWh;
    }

    // The first sample need not be in the start value's unit, nor count from the same zero.
    private RegisterState? OnAnotherBaseline(RegisterState believed, RegisterValue start, RegisterValue value)
    {
        // On a meter that is nearly new, any number is close to the start value in some unit.
        foreach (var scale in start.Wh >= 100 * Thousand ? [Thousand, 1 / Thousand] : Array.Empty<double>())
        {
            var step = (value.Wh * scale) - start.Wh;
            if (step > -Thousand && Fits(Math.Max(0, step), start, value, ClockError))
            {
                return believed with { Scale = scale, DeliveredWh = Math.Max(0, step) };
            }
        }

        var isRelative = value.Wh > 0 && value.Wh < start.Wh / 2 && Fits(value.Wh, start, value, ClockError);
        return isRelative ? believed with { IsRelative = true, DeliveredWh = value.Wh } : null;
    }

    private RegisterState? BackOnTheStartsBaseline(RegisterState believed, RegisterValue start, RegisterValue value)
    {
        var whole = value.Wh - start.Wh;
        return
            (believed.IsRelative || whole >= believed.DeliveredWh)
            && value.Wh > 0
            && Fits(whole, start, value, ClockError)
            ? believed with
            {
                IsRelative = false,
                Scale = 1,
                DeliveredWh = whole,
            }
            : null;
    }

    // Two rising samples agree with each other against the last one: either that was a spike, or the register has a new
    // baseline.
    private RegisterState? Confirmed(RegisterState meter, RegisterState believed, RegisterValue value)
    {
        if (
            meter.Suspect is not { } suspect
            || value.Wh <= suspect.Wh
            || !Fits((value.Wh - suspect.Wh) * meter.Scale, suspect, value, ClockError)
        )
        {
            return null;
        }

        var from = meter.Last is { } last && suspect.Wh >= meter.DoubtedFromWh && suspect.Wh < last.Wh ? last : suspect;
        return believed with { DeliveredWh = meter.DeliveredWh + ((value.Wh - from.Wh) * meter.Scale) };
    }

    private bool Fits(double wattHours, RegisterValue from, RegisterValue to, TimeSpan clockError)
    {
        var longestHours = ((to.At - from.At).Duration() + clockError).TotalHours;
        return wattHours >= 0 && wattHours <= rating.Kilowatts * Thousand * OverRating * longestHours;
    }
}
