using Aggregator.Dispatch.Safety;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Dispatch;

/// <summary>
/// The logic of the dispatch worker, without database, bus or clock. A round is <see cref="Notice"/>, <see cref="Next"/>, storing the
/// batch, publishing it, and <see cref="Published"/>. If a store fails, the dispatcher and its live state must be thrown away.
/// </summary>
public sealed class Dispatcher(LiveState liveState, DispatchSettings settings)
{
    /// <summary>Large enough to make a commit cheap, and small enough that the most urgent setpoints are soon out.</summary>
    private const int BatchSize = 1000;

    private readonly Outbox outbox = new();
    private readonly Dictionary<Tree, TreeDispatcher> trees = [];
    private IReadOnlySet<string>? held;

    /// <summary>When a setpoint is next due to be sent again.</summary>
    public DateTimeOffset? NextRetry => trees.Values.Select(tree => tree.NextRetry).Append(outbox.PutOff.First).Min();

    /// <summary>The sessions of the trees held.</summary>
    public IEnumerable<TrackedSession> Sessions => trees.Keys.SelectMany(tree => tree.Sessions);

    /// <param name="roots">The trees that this process holds.</param>
    public void Notice(LiveStateChanges changes, IReadOnlySet<string> roots, DateTimeOffset time)
    {
        var now = time.Floor(Times.Second);
        var isRegrouped = changes.IsReshaped || !ReferenceEquals(roots, held);
        held = roots;
        if (isRegrouped)
        {
            foreach (
                var tree in trees.Keys.Where(tree =>
                    !roots.Contains(tree.RootId) || liveState.Forest.Trees.GetValueOrDefault(tree.RootId) != tree
                )
            )
            {
                trees.Remove(tree);
            }
        }

        foreach (var (tree, inTree) in changes.Trees)
        {
            trees.GetValueOrDefault(tree)?.Notice(inTree.Feeders, inTree.Sessions, now);
        }

        foreach (
            var tree in isRegrouped
                ? liveState.Forest.Trees.Values.Where(tree => roots.Contains(tree.RootId) && !trees.ContainsKey(tree))
                : []
        )
        {
            trees.Add(tree, new(liveState, tree, settings, outbox));
            trees[tree].Notice(tree.FeederIds, [.. tree.Sessions], now);
        }
    }

    /// <summary>Issues the most urgent setpoints that are safe. An empty batch means that there is nothing to do for now.</summary>
    public DispatchBatch Next(DateTimeOffset time)
    {
        var now = time.Floor(Times.Second);
        PriorityQueue<TreeDispatcher, (Urgency Urgency, DateTimeOffset From)> turns = new();
        foreach (var tree in trees.Values)
        {
            if (tree.Prepare(now) is { } urgency)
            {
                turns.Enqueue(tree, urgency);
            }
        }

        HashSet<TreeDispatcher> lowering = [];
        while (outbox.Batch.Setpoints.Count < BatchSize && turns.TryDequeue(out var tree, out var turn))
        {
            var issued = outbox.Batch.Setpoints.Count;
            if (tree.Step(lowering.Contains(tree), time) is { } urgency)
            {
                turns.Enqueue(tree, urgency);
            }

            if (turn.Urgency == Urgency.Lowering && outbox.Batch.Setpoints.Count > issued)
            {
                lowering.Add(tree);
            }
        }

        while (outbox.PutOff.First <= now && outbox.PutOff.TakeFirst() is var session)
        {
            outbox.Unpublished.Put(session, session.Delivery?.Timeouts);
        }

        while (outbox.Batch.Outgoing.Count < BatchSize && outbox.Unpublished.First is not null)
        {
            if (
                outbox.Unpublished.TakeFirst() is { Tree: { } tree, Delivery.IsPublished: false } session
                && trees.ContainsKey(tree)
            )
            {
                outbox.Batch.Outgoing.Add(session);
            }
        }

        return outbox.Take();
    }

    /// <summary>The broker has answered for the batch.</summary>
    /// <param name="refused">The sessions whose setpoint some queue did not take.</param>
    /// <returns>The rows that say so. Should they never be stored, some messages are merely repeated.</returns>
    public DispatchBatch Published(DispatchBatch batch, HashSet<string> refused, DateTimeOffset time)
    {
        foreach (var session in batch.Outgoing)
        {
            if (session.Tree is { } tree)
            {
                trees[tree].Published(session, refused.Contains(session.Id), time.Floor(Times.Second));
            }
        }

        return outbox.Take();
    }

    /// <summary>The broker has not confirmed the batch, so its sessions' latest setpoints will be part of a later one.</summary>
    public void NotPublished(DispatchBatch batch) =>
        batch.Outgoing.ForEach(session => outbox.Unpublished.Put(session, 0));

    /// <summary>For each limited feeder, its headroom less what its chargers may draw.</summary>
    public IEnumerable<Power> Rooms(DateTimeOffset time) => trees.Values.SelectMany(tree => tree.Ledger.Rooms(time));

    /// <summary>The loads of the feeders that changed since the last call.</summary>
    public List<FeederLoadRow> TakeLoads(DateTimeOffset time) =>
        [.. trees.Values.SelectMany(tree => tree.Ledger.TakeLoads(time.Floor(Times.Second)))];
}
