namespace Aggregator.FirmwareSimulation;

/// <summary>
/// The simulated time of one run, with its events and the gateway's timers in one queue.
/// </summary>
/// <remarks>
/// The gateway's loops continue on the thread pool. With a single thread in the pool they run in a fixed order, and an
/// empty pool means that all of them wait. Only then does the next event happen, so a run repeats exactly.
/// </remarks>
internal sealed class EventClock(DateTimeOffset start) : TimeProvider
{
    private const int MostEventsAtOneInstant = 10_000;

    private readonly PriorityQueue<Action, (DateTimeOffset At, long Order)> _events = new();
    private long _eventCount;

    public DateTimeOffset Now { get; private set; } = start;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    /// <summary>Changes the whole process, and must come before the first run.</summary>
    public static void UseOneThread()
    {
        if (!ThreadPool.SetMinThreads(1, 1) || !ThreadPool.SetMaxThreads(1, 1))
        {
            throw new InvalidOperationException("The thread pool cannot be limited to one thread.");
        }
    }

    public override DateTimeOffset GetUtcNow() => Now;

    public override long GetTimestamp() => Now.UtcTicks;

    public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period)
    {
        EventTimer timer = new(this, () => callback(state));
        timer.Change(dueTime, period);
        return timer;
    }

    public void At(DateTimeOffset time, Action action) =>
        _events.Enqueue(action, (time > Now ? time : Now, _eventCount++));

    public void After(TimeSpan delay, Action action) => At(Now + delay, action);

    public async Task RunUntilAsync(DateTimeOffset end)
    {
        var eventsAtThisInstant = 0;
        while (_events.TryDequeue(out var action, out var due) && due.At <= end)
        {
            eventsAtThisInstant = due.At == Now ? eventsAtThisInstant + 1 : 0;
            if (eventsAtThisInstant > MostEventsAtOneInstant)
            {
                throw new InvalidOperationException($"The service never comes to rest at {Now:T}.");
            }

            Now = due.At;
            action();
            while (ThreadPool.PendingWorkItemCount > 0)
            {
                await Task.Yield();
            }
        }
    }

    private sealed class EventTimer(EventClock clock, Action fire) : ITimer
    {
        private int _changes;

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            var change = ++_changes;
            if (dueTime == Timeout.InfiniteTimeSpan)
            {
                return true;
            }

            clock.After(dueTime, () =>
            {
                if (change == _changes)
                {
                    Change(period > TimeSpan.Zero ? period : Timeout.InfiniteTimeSpan, period);
                    fire();
                }
            });
            return true;
        }

        public void Dispose() => _changes++;

        public ValueTask DisposeAsync()
        {
            Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
