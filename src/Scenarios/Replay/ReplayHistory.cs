using Aggregator.Planning;
using Aggregator.Planning.Live;

namespace Aggregator.Scenarios.Replay;

internal static class ReplayHistory
{
    private static readonly TimeSpan Week = TimeSpan.FromDays(7);

    /// <summary>
    /// The past sessions that the service could know at the start. Older records are moved up by whole weeks, since the service
    /// forgets after four.
    /// </summary>
    /// <param name="note">Told of sessions that are left out.</param>
    public static List<PastSession> Before(PlanInput scenario, IReadOnlyList<Session> past, Action<string> note)
    {
        var ended = past.Where(session => session.Departure <= scenario.Start).ToList();
        if (ended.Count < past.Count)
        {
            note($"{past.Count - ended.Count} sessions of the history end after the scenario starts. They are left out, as that would be looking ahead.");
        }

        if (ended.Count == 0)
        {
            return [];
        }

        // Under one fuse, it does not matter what the history calls its feeders.
        var only = scenario.Feeders is [var single] ? single.Id : null;
        var feeders = scenario.Feeders.Select(feeder => feeder.Id).ToHashSet();
        if (ended.Count(session => !feeders.Contains(only ?? session.FeederId)) is > 0 and var strays)
        {
            note($"{strays} sessions of the history are on feeders that the scenario does not have. They are left out.");
        }

        var shift = Week * Math.Floor((scenario.Start - ended.Max(session => session.Departure)) / Week);
        return ended.ConvertAll(session => new PastSession(
            session.Id, only ?? session.FeederId, session.Arrival + shift, session.Departure + shift, session.MaxPower, session.MinEnergy));
    }
}
