using System.Collections.Concurrent;
using System.Diagnostics;
using Aggregator.Domain;

namespace Aggregator.Aggregation.Bids;

/// <summary>
/// The aggregation worker's live state, lent between its rounds. A second live state would double the memory and read
/// every plan back from the database. The worker never waits for a reader: it makes their copies itself.
/// </summary>
public sealed class SharedLiveState : LiveStateSource
{
    /// <summary>An idle worker comes by several times within this.</summary>
    private static readonly TimeSpan QuietPeriod = TimeSpan.FromMilliseconds(300);

    /// <summary>A worker that stays away this long has lost its database.</summary>
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromSeconds(30);

    private readonly ConcurrentQueue<(long AskedAt, Action<LiveState> Answer)> _readers = new();
    private long _lentAt;
    private long _changedAt;

    /// <summary>Whether a plan is under way, or any process has just stored an input, a plan or a setpoint.</summary>
    public bool IsBusy =>
        Stopwatch.GetElapsedTime(Volatile.Read(ref _lentAt)) > QuietPeriod
        || Stopwatch.GetElapsedTime(Volatile.Read(ref _changedAt)) < QuietPeriod;

    public override Task<T> ReadAsync<T>(Func<LiveState, T> read, CancellationToken cancellation)
    {
        var answer = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        var awaited = answer.Task.WaitAsync(ReadTimeout, cancellation);
        _readers.Enqueue((Stopwatch.GetTimestamp(), Answer));
        return awaited;

        void Answer(LiveState liveState)
        {
            try
            {
                if (!awaited.IsCompleted)
                {
                    answer.SetResult(read(liveState));
                }
            }
            catch (Exception failure)
            {
                answer.SetException(failure);
            }
        }
    }

    /// <summary>For the worker to call after each refresh.</summary>
    public void Lend(LiveState liveState, LiveStateChanges changes, Histories histories)
    {
        Notice(liveState, changes);
        Histories = histories;

        // Whoever asked after the last loan may have stored something after this refresh began, and waits for the next.
        while (_readers.TryPeek(out var reader) && reader.AskedAt < _lentAt && _readers.TryDequeue(out _))
        {
            reader.Answer(liveState);
        }

        Volatile.Write(ref _lentAt, Stopwatch.GetTimestamp());
        if (changes.Trees.Count > 0)
        {
            Volatile.Write(ref _changedAt, _lentAt);
        }
    }
}
