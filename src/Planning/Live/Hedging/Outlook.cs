using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>
/// A car's chances from now on: of still being there in each quarter hour, and of still needing each step of energy.
/// What the driver stated is certain, and the rest is the forecast, given that the car has not left and is not full.
/// </summary>
internal sealed class Outlook
{
    // Beyond these chances, timing no longer matters.
    private const double NegligiblePresence = 1e-4;
    private const double NegligibleNeed = 1e-3;

    // A car that is past its stated departure may go at any moment.
    private static readonly Distribution OverdueHours = Distribution.WithMean(1);

    /// <param name="start">The start of the first quarter hour.</param>
    /// <param name="quarters">How many there are up to the horizon.</param>
    /// <param name="delivered">The energy that the car had at the start.</param>
    /// <param name="step">What it takes in a quarter hour.</param>
    public Outlook(
        LiveSession session,
        MeterState? meter,
        SessionForecast forecast,
        DateTimeOffset start,
        int quarters,
        Energy delivered,
        Energy step
    )
    {
        var present = ChanceOfPresence(session, forecast.StayHours, start);
        Present = [.. Enumerable.Range(0, quarters).Select(present).TakeWhile(chance => chance > NegligiblePresence)];

        var needed = ChanceOfNeed(session, meter, forecast.NeedKwh, delivered.KilowattHours, step.KilowattHours);
        Needed = [.. Enumerable.Range(0, Present.Length).Select(needed).TakeWhile(chance => chance > NegligibleNeed)];
    }

    public double[] Present { get; }

    public double[] Needed { get; }

    /// <summary>As stated, or the median of the forecast for a car that is still there at a time.</summary>
    public static DateTimeOffset LikelyDeparture(LiveSession session, SessionForecast forecast, DateTimeOffset time)
    {
        const int QuartersInAWeek = 7 * 96;
        if (session.Departure is { } stated)
        {
            return stated;
        }

        var start = time.Floor(Times.QuarterHour);
        var present = ChanceOfPresence(session, forecast.StayHours, start);
        var quarters = 1;
        while (quarters < QuartersInAWeek && present(quarters) >= 0.5)
        {
            quarters++;
        }

        return start + (quarters * Times.QuarterHour);
    }

    private static Func<int, double> ChanceOfPresence(LiveSession session, Distribution stayHours, DateTimeOffset start)
    {
        if (session.Departure is not { } departure)
        {
            var hoursSoFar = (start - session.Arrival).TotalHours;
            var chanceSoFar = stayHours.ChanceAbove(hoursSoFar);
            return quarter => stayHours.ChanceAbove(hoursSoFar + ((quarter + 0.5) / 4)) / chanceSoFar;
        }

        var quartersLeft = (departure - start) / Times.QuarterHour;
        if (quartersLeft <= 1)
        {
            return quarter => OverdueHours.ChanceAbove(quarter / 4.0);
        }

        return quarter => Math.Clamp(quartersLeft - quarter, 0, 1);
    }

    private static Func<int, double> ChanceOfNeed(
        LiveSession session,
        MeterState? meter,
        Distribution needKwh,
        double deliveredKwh,
        double stepKwh
    )
    {
        if (session.MinEnergy is { } stated)
        {
            return step => ShareOfStepBelow(stated, step);
        }

        // Energy that is only assumed from the setpoints is no evidence that the car needed it.
        var seenKwh = Math.Min(deliveredKwh, Meters.SeenToTake(session, meter).KilowattHours);
        var refined = BatteryForecast.Refine(needKwh, meter);
        var chanceSoFar = refined.ChanceAbove(seenKwh);
        return step =>
        {
            var allowed = session.MaxEnergy is { } most ? ShareOfStepBelow(most, step) : 1;
            return allowed * refined.ChanceAbove(deliveredKwh + ((step + 0.5) * stepKwh)) / chanceSoFar;
        };

        double ShareOfStepBelow(Energy total, int step) =>
            Math.Clamp(((total.KilowattHours - deliveredKwh) / stepKwh) - step, 0, 1);
    }
}
