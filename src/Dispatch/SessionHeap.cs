using Aggregator.Domain;

namespace Aggregator.Dispatch;

/// <summary>
/// Sessions in order of a key, each at most once: putting one in again replaces its key. Equal keys keep their order.
/// </summary>
internal sealed class SessionHeap<TKey>
    where TKey : struct, IComparable<TKey>
{
    private readonly PriorityQueue<LiveSession, (TKey Key, long Turn)> _queue = new();
    private readonly Dictionary<LiveSession, (TKey Key, long Turn)> _current = [];
    private long _turns;

    /// <summary>The least key, or null if the queue is empty.</summary>
    public TKey? First
    {
        get
        {
            // Replaced entries stay in the heap until they surface.
            while (_queue.TryPeek(out var session, out var entry))
            {
                if (_current.TryGetValue(session, out var live) && live.Turn == entry.Turn)
                {
                    return entry.Key;
                }

                _queue.Dequeue();
            }

            return null;
        }
    }

    /// <summary>Null takes the session off.</summary>
    public void Put(LiveSession session, TKey? key)
    {
        if (key is not { } value)
        {
            _current.Remove(session);
        }
        else if (!_current.TryGetValue(session, out var old) || old.Key.CompareTo(value) != 0)
        {
            var entry = (value, _turns++);
            _current[session] = entry;
            _queue.Enqueue(session, entry);
        }
    }

    public LiveSession TakeFirst()
    {
        if (First is null)
        {
            throw new InvalidOperationException("The queue is empty.");
        }

        var session = _queue.Dequeue();
        _current.Remove(session);
        return session;
    }
}
