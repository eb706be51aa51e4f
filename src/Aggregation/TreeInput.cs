using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning.Live;

namespace Aggregator.Aggregation;

/// <summary>Puts a tree's live state into the planner's terms, for plans and for bids.</summary>
internal static class TreeInput
{
    public static LiveInput Of(
        LiveState liveState,
        Tree tree,
        DateTimeOffset now,
        LiveSettings settings,
        SessionHistory history
    )
    {
        var zone = settings.Zone();
        List<LiveSession> sessions = new(tree.Sessions.Count);
        foreach (var session in tree.Sessions.Where(session => !session.IsEnded))
        {
            session.Resolve(liveState.Preferences, liveState.Chargers, zone);
            sessions.Add(session);
        }

        var keptFree = liveState.Fallbacks.KeptFree;
        return new(now, [.. tree.FeederIds.Select(liveState.Grid.Feeder)], sessions, liveState.Grid.Prices(tree.Zone))
        {
            Position = PositionOf(liveState, tree),
            KeptFree = tree
                .FeederIds.Where(id => keptFree.GetValueOrDefault(id) > Power.Zero)
                .ToDictionary(id => id, id => keptFree[id]),
            History = history,
            Settings = settings,
        };
    }

    /// <summary>A zone's only tree follows the whole position, and each of several the part allotted to it.</summary>
    private static IReadOnlyList<PowerPeriod> PositionOf(LiveState liveState, Tree tree)
    {
        var position = liveState.Grid.Powers(SeriesKind.Position, tree.Zone);
        return liveState.Forest.IsAlone(tree)
            ? position
            : [.. PartsWithin(position, liveState.Grid.Powers(SeriesKind.Allotment, tree.RootId))];
    }

    /// <summary>
    /// A root that changes zone takes its stored allotment along. The new zone replaces that where it has a position,
    /// and at other times it must not count.
    /// </summary>
    private static IEnumerable<PowerPeriod> PartsWithin(
        IReadOnlyList<PowerPeriod> position,
        IReadOnlyList<PowerPeriod> allotment
    )
    {
        var next = 0;
        foreach (var part in allotment)
        {
            while (next < position.Count && position[next].End <= part.Start)
            {
                next++;
            }

            if (next < position.Count && position[next].Start < part.End)
            {
                yield return part;
            }
        }
    }
}
