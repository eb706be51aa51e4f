using Aggregator.Planning.Live;

namespace Aggregator.Aggregation;

/// <summary>
/// Chargers that are free to use all send one made-up tag, and a fleet may share a card. Such an id stands for no
/// driver, and gives itself away by being at several chargers at once. Without it, each charger's own sessions are
/// learned from.
/// </summary>
public static class SharedDriverIds
{
    /// <summary>One driver may lend a card now and then, or leave a session open.</summary>
    private const double MostOverlappingShare = 0.25;

    public static IEnumerable<PastSession> RemoveFrom(IReadOnlyList<PastSession> sessions)
    {
        var shared = sessions
            .Where(session => session.DriverId is not null)
            .GroupBy(session => session.DriverId)
            .Where(IsShared)
            .Select(driver => driver.Key)
            .ToHashSet();
        return sessions.Select(session =>
            shared.Contains(session.DriverId) ? session with { DriverId = null } : session
        );
    }

    private static bool IsShared(IEnumerable<PastSession> sessions)
    {
        var byArrival = sessions.OrderBy(session => session.Arrival).ToList();
        var lastToLeave = byArrival[0];
        var overlapping = 0;
        foreach (var session in byArrival)
        {
            if (session.Arrival < lastToLeave.Departure && session.ChargerId != lastToLeave.ChargerId)
            {
                overlapping++;
            }

            if (session.Departure > lastToLeave.Departure)
            {
                lastToLeave = session;
            }
        }

        return overlapping > MostOverlappingShare * byArrival.Count;
    }
}
