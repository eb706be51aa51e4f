using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

/// <summary>Brings a live state up to date. When nothing has changed, that costs one small query.</summary>
public sealed class LiveStateLoader(Database database, TimeProvider time)
{
    /// <param name="changes">Gains a note of what changed.</param>
    /// <exception cref="LeaseLostException">
    /// The database was restored, or a replica that lagged has taken over.
    /// </exception>
    public async Task RefreshAsync(LiveState liveState, LiveStateChanges changes, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var from = liveState.Cursor;
        var head = await ReadHeadAsync(db, cancellation);
        SharedRows.Age();
        if (head == from && !liveState.Fallbacks.HasArrivals(time.GetUtcNow()))
        {
            return;
        }

        if (head.Input < from.Input || head.Plans < from.Plans || head.Deliveries < from.Deliveries)
        {
            throw new LeaseLostException("The database has gone back to an earlier state.");
        }

        // The input is read last, so that it holds every session and limit that these rows were made from.
        var plans =
            head.Plans == from.Plans ? [] : await ReadAsync(PlansAfter(db, from.Plans), SharedRows.Share, cancellation);
        var deliveries =
            head.Deliveries == from.Deliveries
                ? []
                : await ReadAsync(DeliveriesAfter(db, from), SharedRows.Share, cancellation);
        var now = time.GetUtcNow();
        var input = await InputFeed.ReadAsync(db, from.Input, now, cancellation);
        input = input with { Sessions = [.. input.Sessions.Select(SharedRows.Share)] };
        input = await AddEndedSessionsAsync(db, input, deliveries, liveState, cancellation);
        liveState.Apply(new(head with { Input = input.Revision }, input, plans, deliveries), now, changes);
    }

    private static async Task<FeedCursor> ReadHeadAsync(AggregatorDb db, CancellationToken cancellation)
    {
        var heads = await db.Set<FeedRow>()
            .AsNoTracking()
            .ToDictionaryAsync(feed => feed.Name, feed => feed.Revision, cancellation);
        return new(heads[Feeds.Input], heads[Feeds.Plans], heads[Feeds.Deliveries]);
    }

    /// <summary>A session may have ended unseen while it is still owed its last setpoint.</summary>
    private static async Task<InputChanges> AddEndedSessionsAsync(
        AggregatorDb db,
        InputChanges input,
        List<DeliveryRow> deliveries,
        LiveState liveState,
        CancellationToken cancellation
    )
    {
        var owed = deliveries
            .Where(row => !row.IsClosed && !liveState.Sessions.ContainsKey(row.SessionId))
            .Select(row => row.SessionId)
            .ToHashSet();
        owed.ExceptWith(input.Sessions.Select(session => session.SessionId));
        if (owed.Count == 0)
        {
            return input;
        }

        var ended = await db.Set<SessionRecord>()
            .AsNoTracking()
            .Where(session => owed.Contains(session.SessionId))
            .ToListAsync(cancellation);
        return input with { Sessions = [.. input.Sessions, .. ended] };
    }

    private static ValueTask<List<TRow>> ReadAsync<TRow>(
        IQueryable<TRow> rows,
        Func<TRow, TRow> share,
        CancellationToken cancellation
    ) => rows.AsAsyncEnumerable().Select(share).ToListAsync(cancellation);

    private static IQueryable<SessionPlanRow> PlansAfter(AggregatorDb db, long revision)
    {
        var live = db.Set<SessionRecord>().Where(session => session.EndedAt == null);
        return db.Set<SessionPlanRow>()
            .AsNoTracking()
            .Where(
                revision == 0
                    ? plan => live.Any(session => session.SessionId == plan.SessionId)
                    : plan => plan.FeedRevision > revision
            );
    }

    private static IQueryable<DeliveryRow> DeliveriesAfter(AggregatorDb db, FeedCursor from) =>
        db.Set<DeliveryRow>()
            .AsNoTracking()
            .Where(from.Deliveries == 0 ? row => !row.IsClosed : row => row.FeedRevision > from.Deliveries);
}
