using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Aggregation.Plans;

/// <summary>The aggregation worker's writes, each under its fence.</summary>
public sealed class PlanStore(Database database, LeaseHolder lease, LiveState liveState, ChangeSignal signal)
{
    /// <summary>
    /// A large plan is stored in parts, so that its most urgent lowerings go out meanwhile. Dispatch keeps any mix of
    /// plans safe.
    /// </summary>
    private const int PartSize = 2000;

    public async Task StoreAsync(IReadOnlyList<PlanBatch> batches, CancellationToken cancellation)
    {
        Dictionary<PlanRow, long> planIds = [];
        var rows = batches.SelectMany(batch => batch.Sessions, (batch, row) => new RowOfPlan(batch.Plan, row));
        foreach (var part in rows.Chunk(PartSize))
        {
            await StorePartAsync(part, planIds, cancellation);
        }

        var alerts = batches.SelectMany(batch => batch.Alerts).ToList();
        if (alerts.Count > 0)
        {
            await RaiseAsync([.. AlertFlood.Limit(alerts)], alerts[0].RaisedAt, cancellation);
        }
    }

    /// <summary>
    /// The plans of small trees share a commit. Each still takes a revision of its own, which is its id.
    /// </summary>
    private async Task StorePartAsync(
        RowOfPlan[] part,
        Dictionary<PlanRow, long> planIds,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await lease.FenceAsync(db, cancellation);
        var cursor = liveState.Cursor.Plans;
        List<PlanRow> newPlans = [];
        foreach (var rowsOfPlan in part.GroupBy(both => both.Plan, both => both.Row))
        {
            var revision = await db.RaiseRevisionAsync(Feeds.Plans, cancellation);
            if (planIds.TryAdd(rowsOfPlan.Key, revision))
            {
                newPlans.Add(rowsOfPlan.Key with { Id = revision, LeaseToken = lease.Token });
            }

            PlanBatch.Stamp(rowsOfPlan, revision, planIds[rowsOfPlan.Key]);

            // Our own rows need not be read back, unless another process has written in between.
            if (revision == cursor + 1)
            {
                cursor = revision;
            }
        }

        var rows = Array.ConvertAll(part, both => both.Row);
        await db.UpsertAsync(newPlans, cancellation);
        await db.UpsertAsync(rows, cancellation);
        SharedRows.Offer(rows);
        await transaction.CommitAsync(cancellation);
        signal.Pulse();
        liveState.Cursor = liveState.Cursor with { Plans = cursor };
    }

    /// <summary>Leaves out alerts raised lately, by an earlier holder or for a condition that comes and goes.</summary>
    private async Task RaiseAsync(List<AlertRecord> alerts, DateTimeOffset now, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var since = now - AlertStore.RepeatAfter;
        var sessionIds = alerts.Select(alert => alert.SessionId).OfType<string>().ToList();
        var recent = await db.Set<AlertRecord>()
            .Where(alert =>
                alert.RaisedAt > since
                && (alert.SessionId == null ? alert.FeederId != null : sessionIds.Contains(alert.SessionId))
            )
            .Select(alert => new AlertKey(alert.Kind, alert.FeederId, alert.SessionId))
            .ToHashSetAsync(cancellation);

        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await lease.FenceAsync(db, cancellation);
        db.AddRange(alerts.Where(alert => !recent.Contains(new(alert.Kind, alert.FeederId, alert.SessionId))));
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
        signal.Pulse();
    }

    private readonly record struct RowOfPlan(PlanRow Plan, SessionPlanRow Row);
}
