using Aggregator.Domain;

namespace Aggregator.Studies.Simulation;

/// <summary>
/// A worker's loop, cut into steps between which anything may happen, a crash included. It holds every tree.
/// </summary>
public abstract class SimulatedWorker(MemoryStore store)
{
    private IEnumerator<bool>? _run;

    /// <summary>When the worker has something to do even if nothing is stored meanwhile.</summary>
    public DateTimeOffset? DueAt { get; protected set; }

    /// <summary>May falsify what the worker reads, to show that a check notices.</summary>
    public Func<StoredChanges, StoredChanges> OnRead { get; set; } = changes => changes;

    protected MemoryStore Store => store;

    protected DateTimeOffset Now { get; private set; }

    protected IReadOnlySet<string> Roots { get; private set; } = new HashSet<string>();

    /// <returns>False if the worker looked and found nothing to do.</returns>
    public bool Step(DateTimeOffset now)
    {
        Now = now;
        _run ??= Run(new()).GetEnumerator();
        return _run.MoveNext() && _run.Current;
    }

    /// <summary>Loses all that is not stored. The next step is that of a new process.</summary>
    public void Crash() => _run = null;

    /// <summary>Yields between steps, for ever: true in the midst of work, and false when idle.</summary>
    protected abstract IEnumerable<bool> Run(LiveState liveState);

    protected LiveStateChanges Refresh(LiveState liveState)
    {
        LiveStateChanges changes = new();
        if (liveState.Cursor != store.Head || liveState.Fallbacks.HasArrivals(Now))
        {
            liveState.Apply(OnRead(store.ReadAfter(liveState.Cursor)), Now, changes);
        }

        if (changes.IsReshaped || Roots.Count == 0)
        {
            Roots = liveState.Forest.Trees.Keys.ToHashSet();
        }

        return changes;
    }
}
