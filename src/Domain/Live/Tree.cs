namespace Aggregator.Domain;

/// <summary>A root with all the feeders and sessions below it. When its shape or zone changes, a new object takes its place.</summary>
/// <param name="nodes">Parents first.</param>
public sealed class Tree(string rootId, string zone, IReadOnlyList<(string Id, string? ParentId)> nodes)
{
    /// <summary>Stands for a root above the sessions whose feeder leads to none. No feeder can have this id.</summary>
    public const string Unplaced = "";

    public string RootId => rootId;

    public string Zone => zone;

    public IReadOnlyList<(string Id, string? ParentId)> Nodes => nodes;

    /// <summary>Ended sessions stay here until their last setpoint is out.</summary>
    public HashSet<TrackedSession> Sessions { get; } = [];
}

/// <summary>What a refresh changed in one tree.</summary>
public sealed class TreeChanges
{
    /// <summary>Those that came, changed or went.</summary>
    public HashSet<TrackedSession> Sessions { get; } = [];

    /// <summary>Those whose headroom changed, or the power kept free at them.</summary>
    public HashSet<string> Feeders { get; } = [];

    /// <summary>When the oldest change was stored that calls for a new plan. Null if none does.</summary>
    public DateTimeOffset? ReplanSince { get; private set; }

    public void CallForPlan(DateTimeOffset storedAt) => ReplanSince = ReplanSince < storedAt ? ReplanSince : storedAt;
}

public sealed class LiveStateChanges
{
    private readonly Dictionary<Tree, TreeChanges> trees = [];

    public IReadOnlyDictionary<Tree, TreeChanges> Trees => trees;

    /// <summary>Whether a tree came, went or was replaced.</summary>
    public bool IsReshaped { get; set; }

    public TreeChanges In(Tree tree) => trees.TryGetValue(tree, out var changes) ? changes : trees[tree] = new();
}
