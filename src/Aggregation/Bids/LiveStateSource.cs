using Aggregator.Domain;

namespace Aggregator.Aggregation.Bids;

/// <summary>Where the market's workers and routes read the live state.</summary>
public abstract class LiveStateSource
{
    private readonly Dictionary<string, long> _versions = [];
    private long _version;

    /// <summary>Those that the planner in this process holds, if there is one.</summary>
    public Histories? Histories { get; protected set; }

    /// <summary>
    /// Reads a live state that holds all that was stored before the call. Others wait meanwhile, so copy and return.
    /// </summary>
    public abstract Task<T> ReadAsync<T>(Func<LiveState, T> read, CancellationToken cancellation);

    /// <summary>Rises whenever something changes that bears on a plan in the zone. Ask only while reading.</summary>
    public long VersionOf(string zone) => _versions.GetValueOrDefault(zone);

    protected void Notice(LiveState liveState, LiveStateChanges changes)
    {
        var changed = changes.IsReshaped
            ? liveState.Forest.Trees.Values
            : changes.Trees.Where(tree => tree.Value.ReplanSince is not null).Select(tree => tree.Key);
        foreach (var tree in changed)
        {
            _versions[tree.Zone] = ++_version;
        }
    }
}
