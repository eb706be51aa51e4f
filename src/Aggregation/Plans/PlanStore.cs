using Aggregator.Storage;
using Aggregator.Storage.Leases;
using Aggregator.Storage.Mirrors;
using Aggregator.Storage.Notices;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Aggregation.Plans;

/// <summary>The aggregation worker's writes, each under its fence.</summary>
internal sealed class PlanStore(Database database, LeaseHolder lease, Mirror mirror, ChangeSignal signal)
{
    /// <summary>A large plan is stored in parts, so that its most urgent lowerings go out meanwhile. Dispatch keeps any mix of plans safe.</summary>
    private const int PartSize = 2000;

    public async Task StoreAsync(PlanBatch batch, CancellationToken cancellation)
    {
        long? planId = null;
        foreach (var part in batch.Sessions.Chunk(PartSize))
        {
            await using var db = database.Open();
            await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
            await lease.FenceAsync(db, cancellation);
            var revision = await db.RaiseRevisionAsync(Feeds.Plans, cancellation);
            if (planId is null)
            {
                await db.UpsertAsync([batch.Plan with { Id = revision, LeaseToken = lease.Token }], cancellation);
            }

            PlanBatch.Stamp(part, revision, planId ??= revision);
            await db.UpsertAsync(part, cancellation);
            SharedRows.Offer(part);
            await transaction.CommitAsync(cancellation);
            signal.Pulse();
            if (revision == mirror.Cursor.Plans + 1)
            {
                mirror.Cursor = mirror.Cursor with { Plans = revision };
            }
        }

        if (batch.Alerts.Count > 0)
        {
            await RaiseAsync([.. AlertFlood.Limit(batch.Alerts)], batch.Plan.PlannedAt, cancellation);
        }
    }

    /// <summary>Leaves out alerts raised lately, by an earlier holder or for a condition that comes and goes.</summary>
    private async Task RaiseAsync(List<AlertRecord> alerts, DateTimeOffset now, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var since = now - Alerts.RepeatAfter;
        var sessionIds = alerts.Select(alert => alert.SessionId).OfType<string>().ToList();
        var recent = await db.Set<AlertRecord>()
            .Where(alert => alert.RaisedAt > since && (alert.SessionId == null ? alert.FeederId != null : sessionIds.Contains(alert.SessionId)))
            .Select(alert => new { alert.Kind, alert.FeederId, alert.SessionId }).ToHashSetAsync(cancellation);

        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await lease.FenceAsync(db, cancellation);
        db.AddRange(alerts.Where(alert => !recent.Contains(new { alert.Kind, alert.FeederId, alert.SessionId })));
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
        signal.Pulse();
    }
}
