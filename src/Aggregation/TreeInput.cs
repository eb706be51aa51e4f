using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning.Live;
using NodaTime;

namespace Aggregator.Aggregation;

/// <summary>Puts a tree's live state into the planner's terms, for plans and for bids.</summary>
public static class TreeInput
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
        sessions.AddRange(
            tree.Sessions.Where(session => !session.IsEnded).Select(session => LiveOf(session, liveState, zone))
        );
        var keptFree = liveState.Fallbacks.KeptFree;
        return new(
            now,
            [.. tree.Nodes.Select(node => liveState.Grid.Feeder(node.Id))],
            sessions,
            liveState.Grid.Prices(tree.Zone)
        )
        {
            Position = PositionOf(liveState, tree),
            KeptFree = tree
                .Nodes.Where(node => keptFree.GetValueOrDefault(node.Id) > Power.Zero)
                .ToDictionary(node => node.Id, node => keptFree[node.Id]),
            History = history,
            Settings = settings,
        };
    }

    private static LiveSession LiveOf(TrackedSession session, LiveState liveState, DateTimeZone zone)
    {
        var live = session.Live;
        if (!liveState.Preferences.IsEmpty)
        {
            var needs = liveState.Preferences.NeedsOf(session.Record, zone);
            live = live with
            {
                Departure = needs.Departure,
                MinEnergy = needs.MinEnergy,
                Priority = needs.Priority,
                NeverPause = needs.NeverPause,
            };
        }

        // A session at its charger's whole rating has not said what the car itself can take.
        var charger =
            session.Record.ConfirmsSetpoints == true ? liveState.Chargers.GetValueOrDefault(session.ChargerId) : null;
        return charger is not null && charger.MaxPower == live.MaxPower
            ? live with
            {
                SurePower = charger.OnePhasePower(),
            }
            : live;
    }

    /// <summary>A zone's only tree follows the whole position, and each of several the part allotted to it.</summary>
    private static IReadOnlyList<PowerPeriod> PositionOf(LiveState liveState, Tree tree) =>
        liveState.Forest.InZone(tree.Zone).Skip(1).Any()
            ? liveState.Grid.Powers(SeriesKind.Allotment, tree.RootId)
            : liveState.Grid.Powers(SeriesKind.Position, tree.Zone);
}
