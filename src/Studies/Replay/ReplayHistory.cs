using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Studies.Replay;

public static class ReplayHistory
{
    // A car that needed this share of what its stay could give may have been drawing still when it left.
    private const double AboutTheWholeStay = 0.97;

    /// <summary>
    /// The past sessions that the service could know at the start. Older records are moved up by whole weeks, since the
    /// service forgets after four.
    /// </summary>
    /// <param name="note">Told of sessions that are left out.</param>
    public static List<PastSession> Before(
        PlanInput scenario,
        IReadOnlyList<Session> past,
        Action<string> note,
        Stated stated = Stated.All
    )
    {
        var ended = past.Where(session => session.Departure <= scenario.Start).ToList();
        if (ended.Count < past.Count)
        {
            note(
                $"{past.Count - ended.Count} sessions of the history end after the scenario starts. "
                    + "They are left out, as that would be looking ahead."
            );
        }

        if (ended.Count == 0)
        {
            return [];
        }

        // Under one fuse, it does not matter what the history calls its feeders.
        var only = scenario.Feeders is [var single] ? single.Id : null;
        var feeders = scenario.Feeders.Select(feeder => feeder.Id).ToHashSet();
        var strays = ended.Count(session => !feeders.Contains(only ?? session.FeederId));
        if (strays > 0)
        {
            note(
                $"{strays} sessions of the history are on feeders that the scenario does not have. They are left out."
            );
        }

        var shift = PastRecords.WholeWeeks(ended.Max(session => session.Departure), scenario.Start);
        return ended.ConvertAll(session => new PastSession(
            session.ChargerId ?? OwnCharger(session),
            only ?? session.FeederId,
            session.Arrival + shift,
            session.Departure + shift,
            session.MaxPower,
            session.MinEnergy
        )
        {
            DriverId = session.DriverId,
            IsLowerBound = !stated.HasEnergy() && DrewUntilItLeft(session),
        });
    }

    // Two exports may both number their sessions from 1, which does not make their chargers the same.
    private static string OwnCharger(Session session) => $"past {session.Id}";

    private static bool DrewUntilItLeft(Session session)
    {
        var mostKwh = session.MaxPower.Kilowatts * (session.Departure - session.Arrival).TotalHours;
        return session.MinEnergy.KilowattHours >= AboutTheWholeStay * mostKwh;
    }
}
