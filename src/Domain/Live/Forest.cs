namespace Aggregator.Domain;

/// <summary>
/// Groups the registered feeders by their root. A feeder that leads to no root, or hangs too deep, belongs to
/// <see cref="Tree.Unplaced"/>.
/// </summary>
public sealed class Forest
{
    private readonly Tree _unplaced = new(Tree.Unplaced, "", new([]));
    private readonly Dictionary<string, Tree> _treeOfFeeder = [];
    private Dictionary<string, Tree> _trees = [];
    private ILookup<string, Tree> _zones = Array.Empty<Tree>().ToLookup(tree => tree.Zone);

    public Forest() => _trees.Add(Tree.Unplaced, _unplaced);

    /// <summary>By root, <see cref="Tree.Unplaced"/> included.</summary>
    public IReadOnlyDictionary<string, Tree> Trees => _trees;

    public IEnumerable<Tree> InZone(string zone) => _zones[zone];

    /// <summary>Whether a tree is the only one in its zone, and so follows the zone's whole position.</summary>
    public bool IsAlone(Tree tree) => _zones[tree.Zone].Count() == 1;

    public Tree TreeOf(string feederId) => _treeOfFeeder.GetValueOrDefault(feederId, _unplaced);

    /// <summary>Groups the feeders anew, and returns the trees whose sessions may now belong elsewhere.</summary>
    public List<Tree> Regroup(IReadOnlyDictionary<string, FeederRecord> records)
    {
        var feeders = records
            .Values.OrderBy(record => record.FeederId, StringComparer.Ordinal)
            .Select(record => new Feeder(record.FeederId, record.ParentId));
        var all = FeederTree.AllowingStrays([.. feeders], StatedLimits.TreeDepth);
        var before = _trees;
        _trees = new() { [Tree.Unplaced] = _unplaced };
        _treeOfFeeder.Clear();
        foreach (var root in all.Children(FeederTree.None))
        {
            var record = records[all.Feeders[root].Id];
            var members = all.Subtree(root);
            var tree = before.GetValueOrDefault(record.FeederId);
            if (tree is null || tree.Zone != record.Zone || !tree.HasShape(members))
            {
                tree = new(record.FeederId, record.Zone, new(members));
            }

            _trees.Add(tree.RootId, tree);
            foreach (var member in members)
            {
                _treeOfFeeder.Add(member.Id, tree);
            }
        }

        _zones = _trees.Values.Where(tree => tree != _unplaced).ToLookup(tree => tree.Zone);
        return [_unplaced, .. before.Values.Where(old => _trees.GetValueOrDefault(old.RootId) != old)];
    }
}
