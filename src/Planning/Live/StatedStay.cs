using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>Plans a car whose departure and energy are both stated. The rest of its stay is a single part.</summary>
internal static class StatedStay
{
    private static readonly TimeSpan LongestOverdueStay = TimeSpan.FromDays(1);

    /// <param name="need">With the readings taken in.</param>
    /// <param name="rest">The rest of the stay, which ends before it starts if the car is overdue.</param>
    public static Need Plan(LiveSession session, Need need, Session rest, DateTimeOffset now)
    {
        var fullShare =
            need.Departure <= rest.Arrival
                ? need.MinEnergy
                : need.MinEnergy.Within(session.MaxPower, need.Departure - session.Arrival);
        rest = rest with { FullShare = fullShare };
        if (rest.Departure <= rest.Arrival)
        {
            var end = OverdueEnd(rest, session.Planned ?? Schedule.Empty);
            rest = rest with { Departure = end, MaxEnergy = rest.MinEnergy };
        }

        if (rest.Departure <= rest.Arrival || rest.MaxEnergy <= Energy.Zero)
        {
            return need;
        }

        var hastened = PhaseTrial.Hasten(rest, session, now);
        var (part, floor) = session.NeverPause ? UninterruptibleCharging.Of(hastened) : new(hastened, Floor: null);
        var leftForLater = rest.MinEnergy.Within(rest.MaxPower, rest.Departure - part.Departure);
        return need with { Parts = [part], Floor = floor, LeftForLater = leftForLater };
    }

    /// <summary>A car that should have left may go at any moment, so it gets no more time than it needs.</summary>
    private static DateTimeOffset OverdueEnd(Session rest, Schedule planned)
    {
        var start = rest.Arrival;
        var missing = rest.MinEnergy;
        if (missing <= Energy.Zero || rest.MaxPower <= Power.Zero)
        {
            return start;
        }

        // An end that was planned stays until it is reached, or a car behind a tight feeder would get a new one every
        // second.
        var isThrottled = planned.At(start) > Power.Zero && planned.At(start) < rest.MaxPower;
        if (isThrottled && planned.EnergyBetween(start, DateTimeOffset.MaxValue) <= missing)
        {
            return planned.Periods[^1].End;
        }

        var seconds = ((missing.Millijoules - 1) / rest.MaxPower.Milliwatts) + 1;
        return start.AddSeconds(Math.Min(seconds, (long)LongestOverdueStay.TotalSeconds));
    }
}
