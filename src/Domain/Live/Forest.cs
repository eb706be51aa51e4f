namespace Aggregator.Domain;

/// <summary>Groups feeders into trees. It walks down from the roots, so orphans, cycles and what hangs too deep are never reached.</summary>
public sealed class Forest
{
    private readonly Tree unplaced = new(Tree.Unplaced, "", []);
    private readonly Dictionary<string, Tree> treeOfFeeder = [];
    private Dictionary<string, Tree> trees = [];
    private ILookup<string, Tree> zones = Array.Empty<Tree>().ToLookup(tree => tree.Zone);

    public Forest() => trees.Add(Tree.Unplaced, unplaced);

    /// <summary>By root, <see cref="Tree.Unplaced"/> included.</summary>
    public IReadOnlyDictionary<string, Tree> Trees => trees;

    public IEnumerable<Tree> InZone(string zone) => zones[zone];

    public Tree TreeOf(string feederId) => treeOfFeeder.GetValueOrDefault(feederId, unplaced);

    /// <summary>Regroups the feeders, and returns the trees whose sessions may now belong elsewhere.</summary>
    public List<Tree> Regrow(IReadOnlyCollection<FeederRecord> feeders)
    {
        var children = feeders
            .OrderBy(feeder => feeder.FeederId, StringComparer.Ordinal)
            .ToLookup(feeder => feeder.ParentId);
        var before = trees;
        trees = new() { [Tree.Unplaced] = unplaced };
        treeOfFeeder.Clear();
        foreach (var root in children[null])
        {
            List<(string Id, string? ParentId)> nodes = [(root.FeederId, null)];
            for (var (depth, level) = (1, 0); depth < StatedLimits.TreeDepth && level < nodes.Count; depth++)
            {
                var parents = nodes[level..];
                level = nodes.Count;
                nodes.AddRange(
                    parents.SelectMany(parent => children[parent.Id], (_, child) => (child.FeederId, child.ParentId))
                );
            }

            var tree =
                before.TryGetValue(root.FeederId, out var old)
                && old.Zone == root.Zone
                && old.Nodes.SequenceEqual(nodes)
                    ? old
                    : new Tree(root.FeederId, root.Zone, nodes);
            trees.Add(tree.RootId, tree);
            nodes.ForEach(node => treeOfFeeder.Add(node.Id, tree));
        }

        zones = trees.Values.Where(tree => tree != unplaced).ToLookup(tree => tree.Zone);
        return [unplaced, .. before.Values.Where(old => trees.GetValueOrDefault(old.RootId) != old)];
    }
}
