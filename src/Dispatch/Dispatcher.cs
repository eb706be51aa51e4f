using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Dispatch;

/// <summary>
/// The logic of the dispatch worker, without database, bus or clock. A round is <see cref="Notice"/>,
/// <see cref="Next"/>, storing the batch, publishing it, and <see cref="Published"/>. If a store fails, the dispatcher
/// and its live state must be thrown away.
/// </summary>
public sealed class Dispatcher(LiveState liveState, DispatchSettings settings)
{
    /// <summary>
    /// Large enough to make a commit cheap, and small enough that the most urgent setpoints are soon out.
    /// </summary>
    private const int BatchSize = 1000;

    private readonly DispatchOutbox _outbox = new();
    private readonly Dictionary<Tree, TreeDispatcher> _trees = [];
    private IReadOnlySet<string>? _held;

    /// <summary>When a setpoint is next due to be sent again.</summary>
    public DateTimeOffset? NextRetry =>
        _trees.Values.Select(tree => tree.NextRetry).Append(_outbox.Deferred.First).Min();

    /// <summary>The sessions of the trees held.</summary>
    public IEnumerable<LiveSession> Sessions => _trees.Keys.SelectMany(tree => tree.Sessions);

    /// <param name="roots">The trees that this process holds.</param>
    public void Notice(LiveStateChanges changes, IReadOnlySet<string> roots, DateTimeOffset time)
    {
        var now = time.Floor(Times.Second);
        var isRegrouped = changes.IsReshaped || !ReferenceEquals(roots, _held);
        _held = roots;
        if (isRegrouped)
        {
            DropTrees(roots);
        }

        foreach (var (tree, inTree) in changes.Trees)
        {
            _trees.GetValueOrDefault(tree)?.Notice(inTree.Feeders, inTree.Sessions, now);
        }

        if (isRegrouped)
        {
            AddTrees(roots, now);
        }
    }

    /// <summary>
    /// Issues the most urgent setpoints that are safe. An empty batch means that there is nothing to do for now.
    /// </summary>
    /// <param name="canPublish">False while an earlier batch waits for the broker, so as only to store.</param>
    public DispatchBatch Next(DateTimeOffset time, bool canPublish = true)
    {
        IssueMostUrgent(time);
        if (canPublish)
        {
            ChooseOutgoing(time.Floor(Times.Second));
        }

        return _outbox.Take();
    }

    /// <summary>The broker has answered for the batch, perhaps several rounds after it was made.</summary>
    /// <param name="refused">The sessions whose setpoint some queue did not take.</param>
    /// <returns>The rows that say so. Should they never be stored, some messages are merely repeated.</returns>
    public DispatchBatch Published(DispatchBatch batch, HashSet<string> refused, DateTimeOffset time)
    {
        foreach (var session in batch.Outgoing)
        {
            if (session.Tree is { } tree && _trees.TryGetValue(tree, out var held) && batch.HasLatestOf(session))
            {
                held.Published(session, refused.Contains(session.Id), time.Floor(Times.Second));
            }
        }

        return _outbox.Take();
    }

    /// <summary>
    /// The broker has not confirmed the batch, so its sessions' latest setpoints will be part of a later one.
    /// </summary>
    public void NotPublished(DispatchBatch batch) =>
        batch.Outgoing.ForEach(session => _outbox.Unpublished.Put(session, 0));

    /// <summary>For each limited feeder, its headroom less what its chargers may draw.</summary>
    public IEnumerable<Power> Residuals(DateTimeOffset time) =>
        _trees.Values.SelectMany(tree => tree.Ledger.Residuals(time));

    /// <summary>The loads of the feeders that changed since the last call.</summary>
    public List<FeederLoadRow> TakeLoads(DateTimeOffset time) =>
        [.. _trees.Values.SelectMany(tree => tree.Ledger.TakeLoads(time.Floor(Times.Second)))];

    /// <summary>Lets go of the trees that are no longer held, or have been replaced.</summary>
    private void DropTrees(IReadOnlySet<string> roots)
    {
        foreach (var tree in _trees.Keys)
        {
            if (!roots.Contains(tree.RootId) || liveState.Forest.Trees.GetValueOrDefault(tree.RootId) != tree)
            {
                _trees.Remove(tree);
            }
        }
    }

    /// <summary>Builds the ledger of each tree that is held and has none.</summary>
    private void AddTrees(IReadOnlySet<string> roots, DateTimeOffset now)
    {
        foreach (var tree in liveState.Forest.Trees.Values)
        {
            if (roots.Contains(tree.RootId) && !_trees.ContainsKey(tree))
            {
                var dispatcher = new TreeDispatcher(liveState, tree, settings, _outbox);
                _trees.Add(tree, dispatcher);
                dispatcher.Notice(tree.FeederIds, [.. tree.Sessions], now);
            }
        }
    }

    /// <summary>Takes the most urgent session of all trees, again and again, until the batch is full.</summary>
    private void IssueMostUrgent(DateTimeOffset time)
    {
        PriorityQueue<TreeDispatcher, Urgency> turns = new();
        foreach (var tree in _trees.Values)
        {
            if (tree.Prepare(time.Floor(Times.Second)) is { } first)
            {
                turns.Enqueue(tree, first);
            }
        }

        HashSet<TreeDispatcher> lowered = [];
        var setpoints = _outbox.Batch.Setpoints;
        while (setpoints.Count < BatchSize && turns.TryDequeue(out var tree, out var urgency))
        {
            var countBefore = setpoints.Count;
            if (tree.Step(isCapacityComing: lowered.Contains(tree), time) is { } next)
            {
                turns.Enqueue(tree, next);
            }

            if (urgency.Change == SetpointChange.Lowering && setpoints.Count > countBefore)
            {
                lowered.Add(tree);
            }
        }
    }

    /// <summary>Fills the batch with setpoints to publish, be they new or due to be sent again.</summary>
    private void ChooseOutgoing(DateTimeOffset now)
    {
        while (_outbox.Deferred.First <= now)
        {
            var session = _outbox.Deferred.TakeFirst();
            _outbox.Unpublished.Put(session, session.Delivery?.Timeouts);
        }

        while (_outbox.Batch.Outgoing.Count < BatchSize && _outbox.Unpublished.First is not null)
        {
            var session = _outbox.Unpublished.TakeFirst();
            if (session is { Tree: { } tree, Delivery: { IsPublished: false } delivery } && _trees.ContainsKey(tree))
            {
                _outbox.Batch.AddOutgoing(session, delivery.Issued);
            }
        }
    }
}
