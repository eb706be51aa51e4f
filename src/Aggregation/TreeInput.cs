using Aggregator.Flexibility;
using Aggregator.Planning;
using Aggregator.Planning.Live;
using Aggregator.Storage.Inputs;
using Aggregator.Storage.Mirrors;

namespace Aggregator.Aggregation;

/// <summary>Puts a tree's mirrored state into the planner's terms, for plans and for bids.</summary>
internal static class TreeInput
{
    public static LiveInput Of(Mirror mirror, Tree tree, DateTimeOffset now, LiveSettings settings, SessionHistory history)
    {
        List<LiveSession> sessions = new(tree.Sessions.Count);
        sessions.AddRange(tree.Sessions.Where(session => !session.IsEnded).Select(session => LiveOf(session, mirror)));
        var keptFree = mirror.Fallbacks.KeptFree;
        return new(now, [.. tree.Nodes.Select(node => mirror.Grid.Feeder(node.Id))], sessions, mirror.Grid.Prices(tree.Zone))
        {
            Position = PositionOf(mirror, tree),
            KeptFree = tree.Nodes.Where(node => keptFree.GetValueOrDefault(node.Id) > Power.Zero).ToDictionary(node => node.Id, node => keptFree[node.Id]),
            History = history,
            Settings = settings,
        };
    }

    /// <summary>A session at its charger's whole rating has not said what the car itself can take.</summary>
    private static LiveSession LiveOf(MirroredSession session, Mirror mirror) =>
        session.Record.ConfirmsSetpoints == true && mirror.Chargers.GetValueOrDefault(session.ChargerId) is { } charger && charger.MaxPower == session.Live.MaxPower
            ? session.Live with { SurePower = charger.OnePhasePower() }
            : session.Live;

    /// <summary>A zone's only tree follows the whole position, and each of several the part allotted to it.</summary>
    private static IReadOnlyList<PowerPeriod> PositionOf(Mirror mirror, Tree tree) => mirror.Forest.InZone(tree.Zone).Skip(1).Any()
        ? mirror.Grid.Powers(SeriesKind.Allotment, tree.RootId)
        : mirror.Grid.Powers(SeriesKind.Position, tree.Zone);
}
