using Aggregator.Domain;

namespace Aggregator.Storage;

/// <summary>A worker has done all that the feeds up to a cursor, and the clock up to a time, asked of it.</summary>
public sealed record WorkerRest(FeedCursor Cursor, DateTimeOffset RoundStartedAt);

/// <summary>A worker that keeps a live state of its own, and holds a share of the trees in it.</summary>
public abstract partial class TreeWorker(
    string role,
    Database database,
    ChangeSignal signal,
    TimeProvider time,
    WorkerSettings settings,
    ILogger logger
) : LeasedWorker(role, database, settings, logger)
{
    /// <summary>In real time, even where the service's clock is simulated.</summary>
    private static readonly TimeSpan PollEvery = TimeSpan.FromMilliseconds(50);

    /// <summary>Does one round of work on the trees held.</summary>
    /// <param name="held">The roots held. It is the same object while they stay the same.</param>
    /// <returns>Whether more work is ready at once.</returns>
    protected delegate Task<bool> Round(
        LiveStateChanges changes,
        IReadOnlySet<string> held,
        CancellationToken cancellation
    );

    /// <summary>Set by each round that leaves nothing to do, for callers that step a simulated clock.</summary>
    public WorkerRest? Rest { get; private set; }

    protected ChangeSignal Signal => signal;

    /// <summary>
    /// In whole microseconds, which every database keeps, so that a row reads back as it was written.
    /// </summary>
    protected DateTimeOffset Now() => time.GetUtcNow().Floor(TimeSpan.FromMicroseconds(1));

    /// <summary>Makes the state that lives as long as one live state.</summary>
    protected abstract Round Start(LiveState liveState, LeaseHolder lease);

    protected sealed override ILeasedWork StartWork(LeaseHolder lease)
    {
        var liveState = new LiveState();
        return new TreeWork(this, lease, liveState, Start(liveState, lease), time);
    }

    [LoggerMessage(LogLevel.Information, "The {Role} worker holds {Trees} feeder trees with token {Token}")]
    private static partial void LogHolding(ILogger logger, string role, int trees, long token);

    private sealed class TreeWork(
        TreeWorker worker,
        LeaseHolder lease,
        LiveState liveState,
        Round round,
        TimeProvider time
    ) : ILeasedWork
    {
        private readonly LiveStateLoader _loader = new(worker.Database, time);
        private IReadOnlySet<string> _held = new HashSet<string>();
        private LiveStateChanges _changes = new();
        private Task _nextPulse = Task.CompletedTask;
        private DateTimeOffset _startedAt;

        public async Task<bool> RefreshAsync(CancellationToken cancellation)
        {
            _nextPulse = worker.Signal.Next;
            _changes = new();
            _startedAt = time.GetUtcNow();
            await _loader.RefreshAsync(liveState, _changes, cancellation);
            return _changes.IsReshaped;
        }

        public IReadOnlyCollection<string> Names() => [.. liveState.Forest.Trees.Keys];

        public Task HoldAsync(IReadOnlySet<string> held, CancellationToken cancellation)
        {
            _held = held;
            var trees = held.Count(root => root != Tree.Unplaced);
            LogHolding(worker.Logger, worker.Role, trees, lease.Token);

            // The last holder may have written up to the moment of the claim.
            return _loader.RefreshAsync(liveState, _changes, cancellation);
        }

        public async Task WorkAsync(CancellationToken cancellation)
        {
            var hasMore = await round(_changes, _held, cancellation);
            if (!hasMore)
            {
                worker.Rest = new(liveState.Cursor, _startedAt);
                await ChangeSignal.WaitAsync(_nextPulse, PollEvery, TimeProvider.System, cancellation);
            }
        }
    }
}
