namespace Aggregator.Domain;

/// <summary>What a refresh changed in the live state, tree by tree.</summary>
public sealed class LiveStateChanges
{
    private readonly Dictionary<Tree, TreeChanges> _trees = [];

    public IReadOnlyDictionary<Tree, TreeChanges> Trees => _trees;

    /// <summary>Whether a tree came, went or was replaced.</summary>
    public bool IsReshaped { get; set; }

    /// <summary>The changes in a tree, to add to.</summary>
    public TreeChanges In(Tree tree)
    {
        if (!_trees.TryGetValue(tree, out var changes))
        {
            changes = new();
            _trees.Add(tree, changes);
        }

        return changes;
    }
}

/// <summary>What a refresh changed in one tree.</summary>
public sealed class TreeChanges
{
    /// <summary>Those that came, changed or went.</summary>
    public HashSet<LiveSession> Sessions { get; } = [];

    /// <summary>Those whose headroom changed, or the power kept free at them.</summary>
    public HashSet<string> Feeders { get; } = [];

    /// <summary>When the oldest change was stored that calls for a new plan. Null if none does.</summary>
    public DateTimeOffset? ReplanSince { get; private set; }

    public void CallForPlan(DateTimeOffset storedAt) => ReplanSince = Times.Min(ReplanSince ?? storedAt, storedAt);
}
