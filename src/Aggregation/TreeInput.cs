using Aggregator.Flexibility;
using Aggregator.Planning;
using Aggregator.Planning.Live;
using Aggregator.Storage.Inputs;
using Aggregator.Storage.Mirrors;
using NodaTime;

namespace Aggregator.Aggregation;

/// <summary>Puts a tree's mirrored state into the planner's terms, for plans and for bids.</summary>
internal static class TreeInput
{
    public static LiveInput Of(Mirror mirror, Tree tree, DateTimeOffset now, LiveSettings settings, SessionHistory history)
    {
        var zone = settings.Zone();
        List<LiveSession> sessions = new(tree.Sessions.Count);
        sessions.AddRange(tree.Sessions.Where(session => !session.IsEnded).Select(session => LiveOf(session, mirror, zone)));
        var keptFree = mirror.Fallbacks.KeptFree;
        return new(now, [.. tree.Nodes.Select(node => mirror.Grid.Feeder(node.Id))], sessions, mirror.Grid.Prices(tree.Zone))
        {
            Position = PositionOf(mirror, tree),
            KeptFree = tree.Nodes.Where(node => keptFree.GetValueOrDefault(node.Id) > Power.Zero).ToDictionary(node => node.Id, node => keptFree[node.Id]),
            History = history,
            Settings = settings,
        };
    }

    private static LiveSession LiveOf(MirroredSession session, Mirror mirror, DateTimeZone zone)
    {
        var live = session.Live;
        if (!mirror.Preferences.IsEmpty)
        {
            var needs = mirror.Preferences.NeedsOf(session.Record, zone);
            live = live with
            {
                Departure = needs.Departure,
                MinEnergy = needs.MinEnergy,
                Priority = needs.Priority,
                NeverPause = needs.NeverPause,
            };
        }

        // A session at its charger's whole rating has not said what the car itself can take.
        var charger = session.Record.ConfirmsSetpoints == true ? mirror.Chargers.GetValueOrDefault(session.ChargerId) : null;
        return charger is not null && charger.MaxPower == live.MaxPower ? live with { SurePower = charger.OnePhasePower() } : live;
    }

    /// <summary>A zone's only tree follows the whole position, and each of several the part allotted to it.</summary>
    private static IReadOnlyList<PowerPeriod> PositionOf(Mirror mirror, Tree tree) => mirror.Forest.InZone(tree.Zone).Skip(1).Any()
        ? mirror.Grid.Powers(SeriesKind.Allotment, tree.RootId)
        : mirror.Grid.Powers(SeriesKind.Position, tree.Zone);
}
