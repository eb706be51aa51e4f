using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

public sealed record NoticeBatch(List<AlertRecord> Alerts, List<RejectionRecord> Rejections);

/// <summary>The alerts and rejections that are stored but not yet published.</summary>
public sealed class NoticeOutbox(Database database)
{
    private const int BatchSize = 200;
    private const long AdvisoryLock = 0x4E6F7469636573;

    /// <summary>Hands the oldest notices to a publisher, and marks them only once it has succeeded.</summary>
    /// <returns>Whether there may be more.</returns>
    public async Task<bool> PublishBatchAsync(Func<NoticeBatch, Task> publish, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var alerts = db.Set<AlertRecord>().AsNoTracking().Where(alert => !alert.IsPublished);
        var rejections = db.Set<RejectionRecord>().AsNoTracking().Where(rejection => !rejection.IsPublished);
        var waitingIds = alerts.Select(alert => alert.Id).Concat(rejections.Select(rejection => rejection.Id));
        if (!await waitingIds.AnyAsync(cancellation))
        {
            return false;
        }

        // One process at a time, or each would publish the same notices.
        await using var transaction = db is PostgresDb ? await db.Database.BeginTransactionAsync(cancellation) : null;
        if (transaction is not null && !await TryLockAsync(db, cancellation))
        {
            return false;
        }

        var batch = new NoticeBatch(
            await alerts.OrderBy(alert => alert.Id).Take(BatchSize).ToListAsync(cancellation),
            await rejections.OrderBy(rejection => rejection.Id).Take(BatchSize).ToListAsync(cancellation)
        );
        await publish(batch);

        var alertIds = batch.Alerts.ConvertAll(alert => alert.Id);
        await alerts
            .Where(alert => alertIds.Contains(alert.Id))
            .ExecuteUpdateAsync(set => set.SetProperty(alert => alert.IsPublished, true), cancellation);
        var rejectionIds = batch.Rejections.ConvertAll(rejection => rejection.Id);
        await rejections
            .Where(rejection => rejectionIds.Contains(rejection.Id))
            .ExecuteUpdateAsync(set => set.SetProperty(rejection => rejection.IsPublished, true), cancellation);
        if (transaction is not null)
        {
            await transaction.CommitAsync(cancellation);
        }

        return true;
    }

    private static Task<bool> TryLockAsync(AggregatorDb db, CancellationToken cancellation) =>
        db
            .Database.SqlQuery<bool>($"""SELECT pg_try_advisory_xact_lock({AdvisoryLock}) AS "Value" """)
            .SingleAsync(cancellation);
}
