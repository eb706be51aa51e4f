using System.Diagnostics;

namespace Aggregator.Storage;

/// <summary>The steps of a <see cref="LeasedWorker"/>'s loop, with all that it remembers until it fails.</summary>
public interface ILeasedWork
{
    /// <summary>Catches up with what is stored.</summary>
    /// <returns>Whether the leases must be claimed at once, without waiting for the next regular claim.</returns>
    Task<bool> RefreshAsync(CancellationToken cancellation);

    /// <summary>All the pieces of work that the processes share, as of the last refresh.</summary>
    IReadOnlyCollection<string> Names();

    /// <summary>The pieces that this process holds have changed. Until the first call it holds none.</summary>
    Task HoldAsync(IReadOnlySet<string> held, CancellationToken cancellation);

    /// <summary>Does one round of work on the pieces held, and then waits until more may be ready.</summary>
    Task WorkAsync(CancellationToken cancellation);
}

/// <summary>
/// The loop of a worker that shares its work with other processes: refresh, claim a share, do one round of work.
/// It recovers from any failure the way it starts: it forgets everything and loads its state again.
/// </summary>
/// <param name="role">The stored name of the group of workers that share the work.</param>
public abstract partial class LeasedWorker(string role, Database database, WorkerSettings settings, ILogger logger)
    : BackgroundService
{
    // These pace the talk with the database, so they run in real time even where the service's clock is simulated.
    private static readonly TimeSpan ClaimEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RestartAfter = TimeSpan.FromSeconds(1);

    /// <summary>A restarted worker may get through a few rounds before it comes to the work that fails.</summary>
    private static readonly TimeSpan RecoveredAfter = TimeSpan.FromSeconds(2);

    private volatile int _failuresInARow;

    /// <summary>Whether starting afresh has not helped, so that the worker's part is not being done.</summary>
    public bool IsFailing => _failuresInARow > 1;

    public string Role => role;

    protected Database Database => database;

    protected ILogger Logger => logger;

    /// <summary>How to log a failure other than a lost lease or an outage of the database.</summary>
    protected virtual LogLevel FailureLevel => LogLevel.Error;

    /// <summary>Called at the start, and again after every failure.</summary>
    protected abstract ILeasedWork StartWork(LeaseHolder lease);

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await using var lease = new LeaseHolder(database, role, TimeSpan.FromSeconds(settings.LeaseSeconds));
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await RunUntilFailureAsync(lease, stoppingToken);
            }
            catch (Exception) when (stoppingToken.IsCancellationRequested)
            {
                return;
            }
            catch (LeaseLostException loss)
            {
                LogInterrupted(logger, role, loss.Message);
            }
            catch (Exception failure) when (Database.IsOutage(failure))
            {
                _failuresInARow++;
                LogInterrupted(logger, role, failure.Message);
            }
            catch (Exception failure)
            {
                _failuresInARow++;
                LogFailed(logger, FailureLevel, role, failure);
            }

            await Task.Delay(RestartAfter, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The {Role} worker was interrupted and will load its state again: {Cause}")]
    private static partial void LogInterrupted(ILogger logger, string role, string cause);

    [LoggerMessage(Message = "The {Role} worker failed and will load its state again")]
    private static partial void LogFailed(ILogger logger, LogLevel level, string role, Exception failure);

    private async Task RunUntilFailureAsync(LeaseHolder lease, CancellationToken cancellation)
    {
        var work = StartWork(lease);
        HashSet<string> held = [];
        long? claimedAt = null;
        var startedAt = Stopwatch.GetTimestamp();
        while (true)
        {
            var mustClaim = await work.RefreshAsync(cancellation);
            var isClaimDue = mustClaim || claimedAt is not { } at || Stopwatch.GetElapsedTime(at) >= ClaimEvery;
            var names = isClaimDue ? work.Names() : [];

            // A worker with nothing to claim and nothing to give back leaves the database alone.
            if (isClaimDue && (names.Count > 0 || held.Count > 0))
            {
                var claimed = await lease.ClaimAsync(names, cancellation);
                claimedAt = Stopwatch.GetTimestamp();
                if (!claimed.SetEquals(held))
                {
                    held = claimed;
                    await work.HoldAsync(held, cancellation);
                }
            }

            await work.WorkAsync(cancellation);
            if (Stopwatch.GetElapsedTime(startedAt) >= RecoveredAfter)
            {
                _failuresInARow = 0;
            }
        }
    }
}
