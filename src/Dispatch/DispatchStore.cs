using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Dispatch;

/// <summary>The dispatch worker's writes, each under its fence.</summary>
internal sealed class DispatchStore(Database database, LeaseHolder lease, LiveState liveState)
{
    public async Task StoreAsync(DispatchBatch batch, CancellationToken cancellation)
    {
        var deliveries = batch.Deliveries();
        await using var db = database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await lease.FenceAsync(db, cancellation);
        var revision = await db.RaiseRevisionAsync(Feeds.Deliveries, cancellation);
        var isUpToDate = revision == liveState.Cursor.Deliveries + 1;
        if (!isUpToDate)
        {
            await RefuseIfOvertakenAsync(db, deliveries, cancellation);
        }

        deliveries.ForEach(delivery => delivery.FeedRevision = revision);
        SharedRows.Offer(deliveries);
        await db.UpsertAsync(batch.Setpoints, cancellation);
        await db.UpsertAsync(deliveries, cancellation);
        db.AddRange(AlertFlood.Limit(batch.Alerts));
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
        if (isUpToDate)
        {
            liveState.Cursor = liveState.Cursor with { Deliveries = revision };
        }
    }

    public async Task StoreAsync(IReadOnlyCollection<FeederLoadRow> loads, CancellationToken cancellation)
    {
        await using var db = database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await lease.FenceAsync(db, cancellation);
        await db.UpsertAsync(loads, cancellation);
        await transaction.CommitAsync(cancellation);
    }

    /// <summary>
    /// While a feeder or a session moves between trees, two holders may each take a session for theirs. The second to
    /// write must yield, or one revision would name two schedules.
    /// </summary>
    private async Task RefuseIfOvertakenAsync(
        AggregatorDb db,
        List<DeliveryRow> deliveries,
        CancellationToken cancellation
    )
    {
        var known = deliveries.ToDictionary(delivery => delivery.SessionId, delivery => delivery.FeedRevision);
        var seen = liveState.Cursor.Deliveries;
        var unseen = await db.Set<DeliveryRow>()
            .Where(row => row.FeedRevision > seen)
            .Select(row => new { row.SessionId, row.FeedRevision })
            .ToListAsync(cancellation);
        var overtaken = unseen.Find(row => known.TryGetValue(row.SessionId, out var ours) && ours != row.FeedRevision);
        if (overtaken is not null)
        {
            throw new LeaseLostException(
                $"Another process has written to session '{overtaken.SessionId}', which is moving between trees."
            );
        }
    }
}
