using System.Runtime.CompilerServices;
using Aggregator.Domain;
using Aggregator.Planning.Live;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Aggregation.Bids;

/// <summary>
/// The history of several trees together. Old sessions that are sent late, as when a fleet moves in, count at once.
/// </summary>
internal sealed class ZoneHistories(Database database, LiveSettings settings)
{
    private static readonly TimeSpan Late = TimeSpan.FromHours(1);

    /// <summary>
    /// The planner loads its histories again when they are stale. This is how long that may take before they are loaded
    /// here.
    /// </summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMinutes(5);

    private readonly ConditionalWeakTable<Tree, Joined> _byFirstTree = [];
    private Histories? _histories;
    private long _inputRevision;

    /// <param name="trees">At least one, all of one zone.</param>
    /// <param name="planners">The histories that this process holds anyway, if any.</param>
    public async Task<SessionHistory> OfAsync(
        List<Tree> trees,
        Histories? planners,
        long inputRevision,
        DateTimeOffset now,
        CancellationToken cancellation
    )
    {
        if (_histories is null || planners?.LoadedAt > _histories.LoadedAt)
        {
            _histories = planners;
        }

        if (_histories is null || await IsOutdatedAsync(_histories, inputRevision, now, cancellation))
        {
            _histories = await Histories.LoadAsync(database, now, settings, cancellation);
        }

        _inputRevision = inputRevision;
        return _histories.Of(trees is [var only] ? only.FeederIds : FeederIdsOf(trees));
    }

    /// <summary>The same object while the trees are the same, so that its history is worked out once.</summary>
    private IReadOnlyList<string> FeederIdsOf(List<Tree> trees)
    {
        if (!_byFirstTree.TryGetValue(trees[0], out var joined) || !joined.Trees.SequenceEqual(trees))
        {
            joined = new(trees, [.. trees.SelectMany(tree => tree.FeederIds)]);
            _byFirstTree.AddOrUpdate(trees[0], joined);
        }

        return joined.FeederIds;
    }

    /// <summary>Whether the histories are too old, or lack sessions that were sent late.</summary>
    private async Task<bool> IsOutdatedAsync(
        Histories histories,
        long inputRevision,
        DateTimeOffset now,
        CancellationToken cancellation
    )
    {
        if (now >= histories.StaleAt + Grace)
        {
            return true;
        }

        var seen = _inputRevision;
        if (inputRevision == seen)
        {
            return false;
        }

        await using var db = database.Open();
        var storedSince = histories.LoadedAt - Grace;
        var before = now - Late;
        return await db.Set<SessionRecord>()
            .AnyAsync(
                session => session.FeedRevision > seen && session.StoredAt >= storedSince && session.EndedAt < before,
                cancellation
            );
    }

    private sealed record Joined(List<Tree> Trees, IReadOnlyList<string> FeederIds);
}
