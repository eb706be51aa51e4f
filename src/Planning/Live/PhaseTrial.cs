using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>
/// A car shows how many phases it uses only by charging. Until it has, it is planned to start early enough to finish on
/// one.
/// </summary>
internal static class PhaseTrial
{
    /// <summary>Time for the car to wake and for a reading to come, which lowers its maximum if need be.</summary>
    private static readonly TimeSpan Length = TimeSpan.FromMinutes(5);

    /// <summary>
    /// When a car that follows a schedule has had its trial. Null if it needs none, or the schedule gives it none.
    /// </summary>
    public static DateTimeOffset? End(LiveSession session, Schedule schedule) =>
        session.SurePower < session.MaxPower && schedule.Periods is [var first, ..] ? first.Start + Length : null;

    /// <summary>What a car that has not had its trial can be counted on to take. Null for any other.</summary>
    public static Power? SurePower(LiveSession session, DateTimeOffset now)
    {
        var hasHadTrial = End(session, session.Followed) <= now;
        return session.SurePower > Power.Zero && !hasHadTrial ? session.SurePower : null;
    }

    /// <summary>
    /// The rest of a stay, ended so much earlier that a start in time for that end leaves time for one phase.
    /// </summary>
    public static Session Hasten(Session rest, LiveSession session, DateTimeOffset now)
    {
        if (SurePower(session, now) is not { } sure || sure >= rest.MaxPower || rest.MinEnergy <= Energy.Zero)
        {
            return rest;
        }

        var stayHours = (rest.Departure - rest.Arrival).TotalHours;
        var fastHours = Hours(rest.MaxPower);
        var slowHours = Hours(sure);
        var earliestEnd = rest.Arrival.AddHours(fastHours).Ceiling(TimeSpan.FromMinutes(1));
        var latestSafeEnd = rest.Departure.AddHours(fastHours - slowHours).Floor(Times.QuarterHour);
        var end = Times.Max(earliestEnd, latestSafeEnd);
        return rest with { Departure = Times.Min(end, rest.Departure) };

        double Hours(Power power) => Math.Min(stayHours, rest.MinEnergy.KilowattHours / power.Kilowatts);
    }
}
