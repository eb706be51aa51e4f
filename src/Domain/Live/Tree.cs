namespace Aggregator.Domain;

/// <summary>
/// A root with all the feeders and sessions below it: the unit that is leased, planned and dispatched. When its shape
/// or zone changes, a new object takes its place. Its feeders' limits change more often, and are in <see cref="Grid"/>.
/// </summary>
public sealed class Tree(string rootId, string zone, FeederTree shape)
{
    /// <summary>Stands for a root above the sessions whose feeder leads to none. No feeder can have this id.</summary>
    public const string Unplaced = "";

    public string RootId => rootId;

    public string Zone => zone;

    /// <summary>Level by level, from the root down.</summary>
    public IReadOnlyList<string> FeederIds { get; } =
    [.. shape.Levels().SelectMany(level => level).Select(feeder => shape.Feeders[feeder].Id)];

    /// <summary>Ended sessions stay here until their last setpoint is out.</summary>
    public HashSet<LiveSession> Sessions { get; } = [];

    public string? ParentOf(string feederId) => shape.Feeders[shape.IndexOf(feederId)].ParentId;

    /// <summary>Whether these are exactly the tree's feeders, each under the same parent.</summary>
    public bool HasShape(IReadOnlyList<Feeder> feeders) =>
        feeders.Count == shape.Count
        && feeders.All(feeder => shape.Has(feeder.Id) && ParentOf(feeder.Id) == feeder.ParentId);
}
