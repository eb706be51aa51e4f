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
    private static IReadOnlyList<PowerPeriod> PositionOf(LiveState liveState, Tree tree) =>
        liveState.Forest.InZone(tree.Zone).Skip(1).Any()
            ? liveState.Grid.Powers(SeriesKind.Allotment, tree.RootId)
            : liveState.Grid.Powers(SeriesKind.Position, tree.Zone);
}
