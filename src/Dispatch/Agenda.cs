using Aggregator.Domain;

namespace Aggregator.Dispatch;

/// <summary>Sessions in order of a key, each at most once: putting one in again replaces its key. Equal keys keep their order.</summary>
public sealed class Agenda<TKey>
    where TKey : struct, IComparable<TKey>
{
    private readonly PriorityQueue<TrackedSession, (TKey Key, long Turn)> queue = new();
    private readonly Dictionary<TrackedSession, (TKey Key, long Turn)> current = [];
    private long turns;

    /// <summary>The least key, or null if the agenda is empty.</summary>
    public TKey? First
    {
        get
        {
            // Replaced entries stay in the heap until they surface.
            while (queue.TryPeek(out var session, out var entry))
            {
                if (current.TryGetValue(session, out var live) && live.Turn == entry.Turn)
                {
                    return entry.Key;
                }

                queue.Dequeue();
            }

            return null;
        }
    }

    /// <summary>Null takes the session off.</summary>
    public void Put(TrackedSession session, TKey? key)
    {
        if (key is not { } value)
        {
            current.Remove(session);
        }
        else if (!current.TryGetValue(session, out var old) || old.Key.CompareTo(value) != 0)
        {
            queue.Enqueue(session, current[session] = (value, turns++));
        }
    }

    public TrackedSession TakeFirst()
    {
        _ = First ?? throw new InvalidOperationException("The agenda is empty.");
        var session = queue.Dequeue();
        current.Remove(session);
        return session;
    }
}
