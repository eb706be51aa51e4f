using System.Diagnostics;
using Aggregator.Domain;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Aggregator.Storage;

/// <summary>The setting that the aggregation and dispatch workers share, bound to the configuration section <c>Workers</c>.</summary>
public sealed record WorkerSettings : ISettings
{
    /// <summary>How long a dead or paused process keeps its trees.</summary>
    [Between(1, 86_400)]
    public double LeaseSeconds { get; init; } = LeaseHolder.DefaultDuration.TotalSeconds;
}

/// <summary>A worker has done all that the feeds up to a cursor, and the clock up to a time, asked of it.</summary>
public sealed record WorkerRest(FeedCursor Cursor, DateTimeOffset RoundStartedAt);

/// <summary>
/// The loop of a worker that holds trees: look at the database, hold a share of the trees, do one round of work. There is one way to
/// recover from any failure, and it is the way of a normal start: forget everything and look again.
/// </summary>
public abstract partial class TreeWorker(
    string role,
    Database database,
    ChangeSignal signal,
    TimeProvider time,
    WorkerSettings settings,
    ILogger logger
) : BackgroundService
{
    // These pace the talk with the database, so they run in real time even where the service's clock is simulated.
    private static readonly TimeSpan PollEvery = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan ClaimEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RestartAfter = TimeSpan.FromSeconds(1);

    /// <summary>Does one round of work on the trees held.</summary>
    /// <param name="held">The roots held. It is the same object while they stay the same.</param>
    /// <returns>Whether more work is ready at once.</returns>
    protected delegate Task<bool> Round(
        LiveStateChanges changes,
        IReadOnlySet<string> held,
        CancellationToken cancellation
    );

    /// <summary>Set by each round that leaves nothing to do, for callers that step a simulated clock and must know when to go on.</summary>
    public WorkerRest? Rest { get; private set; }

    protected Database Database => database;

    protected ChangeSignal Signal => signal;

    protected ILogger Logger => logger;

    /// <summary>In whole microseconds, which every database keeps, so that a row reads back as it was written.</summary>
    protected DateTimeOffset Now() => time.GetUtcNow().Floor(TimeSpan.FromMicroseconds(1));

    /// <summary>Makes the state that lives as long as one live state.</summary>
    protected abstract Round Start(LiveState liveState, LeaseHolder lease);

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await using var lease = new LeaseHolder(database, role, TimeSpan.FromSeconds(settings.LeaseSeconds));
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await WorkAsync(lease, stoppingToken);
            }
            catch (Exception) when (stoppingToken.IsCancellationRequested)
            {
                return;
            }
            catch (Exception failure) when (failure is LeaseLostException || Database.IsOutage(failure))
            {
                LogInterrupted(logger, role, failure.Message);
            }
            catch (Exception failure)
            {
                LogFailed(logger, role, failure);
            }

            await Task.Delay(RestartAfter, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The {Role} worker was interrupted and will load its state again: {Cause}")]
    private static partial void LogInterrupted(ILogger logger, string role, string cause);

    [LoggerMessage(LogLevel.Error, "The {Role} worker failed and will load its state again")]
    private static partial void LogFailed(ILogger logger, string role, Exception failure);

    [LoggerMessage(LogLevel.Information, "The {Role} worker holds {Trees} feeder trees with token {Token}")]
    private static partial void LogHolding(ILogger logger, string role, int trees, long token);

    private async Task WorkAsync(LeaseHolder lease, CancellationToken cancellation)
    {
        var (liveState, loader) = (new LiveState(), new LiveStateLoader(database, time));
        var round = Start(liveState, lease);
        HashSet<string> held = [];
        long? claimedAt = null;
        while (true)
        {
            var (pulse, changes, startedAt) = (signal.Next, new LiveStateChanges(), time.GetUtcNow());
            await loader.RefreshAsync(liveState, changes, cancellation);
            if (changes.IsReshaped || claimedAt is not { } at || Stopwatch.GetElapsedTime(at) >= ClaimEvery)
            {
                var claimed = await lease.ClaimAsync([.. liveState.Forest.Trees.Keys], cancellation);
                claimedAt = Stopwatch.GetTimestamp();
                if (!claimed.SetEquals(held))
                {
                    held = claimed;
                    var trees = held.Count(root => root != Tree.Unplaced);
                    LogHolding(logger, role, trees, lease.Token);

                    // The last holder may have written up to the moment of the claim.
                    await loader.RefreshAsync(liveState, changes, cancellation);
                }
            }

            if (!await round(changes, held, cancellation))
            {
                Rest = new(liveState.Cursor, startedAt);
                await ChangeSignal.WaitAsync(pulse, PollEvery, TimeProvider.System, cancellation);
            }
        }
    }
}
