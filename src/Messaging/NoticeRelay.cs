using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Messaging;

/// <summary>Publishes stored alerts and rejections, and marks them afterwards, so that each goes out at least once.</summary>
public sealed partial class NoticeRelay(Database database, IPublisher publisher, ILogger<NoticeRelay> logger)
    : BackgroundService
{
    private const int Batch = 200;
    private const long RelayLock = 0x4E6F7469636573;

    // These pace the talk with the database, so they run in real time even where the service's clock is simulated.
    private static readonly TimeSpan PollEvery = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(2);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            TimeSpan pause;
            try
            {
                pause = await RelayAsync(stoppingToken) ? TimeSpan.Zero : PollEvery;
            }
            catch (Exception failure)
            {
                pause = RetryPause;
                if (!stoppingToken.IsCancellationRequested)
                {
                    LogDelayed(logger, failure.Message);
                }
            }

            await Task.Delay(pause, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <returns>Whether there may be more.</returns>
    private async Task<bool> RelayAsync(CancellationToken cancellation)
    {
        await using var db = database.Open();
        var waitingAlerts = db.Set<AlertRecord>().AsNoTracking().Where(alert => !alert.IsPublished);
        var waitingRejections = db.Set<RejectionRecord>().AsNoTracking().Where(rejection => !rejection.IsPublished);
        if (
            !await waitingAlerts
                .Select(alert => alert.Id)
                .Concat(waitingRejections.Select(rejection => rejection.Id))
                .AnyAsync(cancellation)
        )
        {
            return false;
        }

        // One process at a time, or each would publish the same notices.
        await using var transaction = db is PostgresDb ? await db.Database.BeginTransactionAsync(cancellation) : null;
        if (
            transaction is not null
            && !await db
                .Database.SqlQuery<bool>($"""SELECT pg_try_advisory_xact_lock({RelayLock}) AS "Value" """)
                .SingleAsync(cancellation)
        )
        {
            return false;
        }

        var alerts = await waitingAlerts.OrderBy(alert => alert.Id).Take(Batch).ToListAsync(cancellation);
        var rejections = await waitingRejections
            .OrderBy(rejection => rejection.Id)
            .Take(Batch)
            .ToListAsync(cancellation);
        await publisher.PublishAsync(alerts.ConvertAll(alert => alert.ToMessage()), alert => alert.Kind, cancellation);
        await publisher.PublishAsync(
            rejections.ConvertAll(rejection => rejection.ToMessage()),
            rejection => rejection.Name,
            cancellation
        );

        var (alertIds, rejectionIds) = (
            alerts.ConvertAll(alert => alert.Id),
            rejections.ConvertAll(rejection => rejection.Id)
        );
        await waitingAlerts
            .Where(alert => alertIds.Contains(alert.Id))
            .ExecuteUpdateAsync(set => set.SetProperty(alert => alert.IsPublished, true), cancellation);
        await waitingRejections
            .Where(rejection => rejectionIds.Contains(rejection.Id))
            .ExecuteUpdateAsync(set => set.SetProperty(rejection => rejection.IsPublished, true), cancellation);
        await (transaction?.CommitAsync(cancellation) ?? Task.CompletedTask);
        return true;
    }

    [LoggerMessage(LogLevel.Warning, "Alerts and rejections cannot be published at present: {Cause}")]
    private static partial void LogDelayed(ILogger logger, string cause);
}
