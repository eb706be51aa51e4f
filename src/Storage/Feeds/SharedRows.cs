using System.Diagnostics;
using Aggregator.Domain;

namespace Aggregator.Storage;

/// <summary>
/// Lets the live states of a process hold one object for each stored row, where each would have its own copy. They read
/// a row within moments of each other, so it is enough to remember the values seen lately. Only equal values are
/// swapped: a miss costs memory alone.
/// </summary>
public static class SharedRows
{
    private static readonly TimeSpan Generation = TimeSpan.FromSeconds(10);
    private static readonly Lock Gate = new();

    private static HashSet<object> _young = [];
    private static HashSet<object> _old = [];
    private static long _youngSince;

    public static SessionRecord Share(SessionRecord record) =>
        Share(record, static row =>
            row with
            {
                SessionId = Part(row.SessionId),
                FeederId = row.FeederId is null ? null : Part(row.FeederId),
            }
        );

    public static SessionPlanRow Share(SessionPlanRow plan) =>
        Share(plan, static row =>
            row with
            {
                SessionId = Part(row.SessionId),
                RootId = Part(row.RootId),
                Schedule = Part(row.Schedule),
            }
        );

    public static DeliveryRow Share(DeliveryRow delivery) =>
        Share(delivery, static row =>
            row with
            {
                SessionId = Part(row.SessionId),
                Latest = Part(row.Latest),
                Accepted = Part(row.Accepted),
                Followed = Part(row.Followed),
            }
        );

    /// <summary>
    /// Offers rows that a live state has made itself to those that will read them. They must not change any more.
    /// </summary>
    public static void Offer(IEnumerable<object> rows)
    {
        lock (Gate)
        {
            _young.UnionWith(rows);
        }
    }

    /// <summary>Lets go of what has not been seen for a while.</summary>
    public static void Age()
    {
        lock (Gate)
        {
            if (Stopwatch.GetElapsedTime(_youngSince) > Generation)
            {
                _old = _young;
                _young = [];
                _youngSince = Stopwatch.GetTimestamp();
            }
        }
    }

    private static T Part<T>(T value)
        where T : class => Share(value, static same => same);

    private static T Share<T>(T value, Func<T, T> withSharedParts)
        where T : class
    {
        lock (Gate)
        {
            if (!_young.TryGetValue(value, out var known) && !_old.TryGetValue(value, out known))
            {
                known = withSharedParts(value);
                _young.Add(known);
            }

            return (T)known;
        }
    }
}
