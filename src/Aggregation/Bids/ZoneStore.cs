using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Market;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Aggregation.Bids;

/// <summary>What the holder of a zone reads and writes. Every write is fenced by its lease.</summary>
internal sealed class ZoneStore(Database database, LeaseHolder lease, TimeProvider time)
{
    public async Task<List<PricePeriod>> RecentPricesAsync(string zone, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var from = time.GetUtcNow() - EarlierDays.LookBack;
        var periods = await Series(db, SeriesKind.Price)
            .Where(period => period.OwnerId == zone && period.End > from)
            .OrderBy(period => period.Start)
            .ToListAsync(cancellation);
        return periods.ConvertAll(period => period.ToPricePeriod());
    }

    public async Task<bool> HasBidAsync(string zone, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<BidRow>().AnyAsync(row => row.Zone == zone, cancellation);
    }

    /// <summary>Stores a bid under the next revision, unless it says the same as the last.</summary>
    public async Task SaveAsync(BidPublished bid, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var last = await db.Set<BidRow>()
            .AsNoTracking()
            .SingleOrDefaultAsync(row => row.Zone == bid.Zone && row.Kind == bid.Kind, cancellation);
        if (last is not null && last.Json == BidRow.Of(bid with { Revision = last.Revision }, last.BuiltAt).Json)
        {
            return;
        }

        // All the work on JSON is done before the transaction: in SQLite it would hold up every other writer.
        var next = BidRow.Of(bid with { Revision = (last?.Revision ?? 0) + 1 }, time.GetUtcNow());
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await lease.FenceAsync(db, cancellation);
        await db.UpsertAsync([next], cancellation);
        await transaction.CommitAsync(cancellation);
    }

    /// <summary>Sends the zone's bids that the broker has not confirmed, the rolling ones first.</summary>
    public async Task PublishAsync(string zone, IPublisher publisher, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var rows = db.Set<BidRow>().AsNoTracking().Where(row => row.Zone == zone);
        var unpublished = await rows.Where(row => !row.IsPublished)
            .OrderByDescending(row => row.Kind)
            .ToListAsync(cancellation);
        foreach (var due in unpublished)
        {
            await publisher.PublishAsync([due.ToMessage()], bid => bid.Zone, cancellation);
            await rows.Where(row => row.Kind == due.Kind && row.Revision == due.Revision)
                .ExecuteUpdateAsync(update => update.SetProperty(row => row.IsPublished, true), cancellation);
        }
    }

    /// <summary>
    /// Replaces the allotments that have changed. They count as input, so their trees are then planned again.
    /// </summary>
    /// <returns>Whether any had.</returns>
    public async Task<bool> SaveAsync(Dictionary<string, List<PowerPeriod>> allotments, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var roots = allotments.Keys.ToList();
        var periods = await Series(db, SeriesKind.Allotment)
            .Where(period => roots.Contains(period.OwnerId))
            .ToListAsync(cancellation);
        var stored = periods.ToLookup(period => period.OwnerId, period => period.ToPowerPeriod());
        var changed = roots.FindAll(root => !Allotment.IsCoveredBy(allotments[root], stored[root]));
        if (changed.Count == 0)
        {
            return false;
        }

        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await lease.FenceAsync(db, cancellation);
        var revision = await db.RaiseRevisionAsync(Feeds.Input, cancellation);
        var now = time.GetUtcNow();
        var rows = changed.SelectMany(root => allotments[root], RowOf);
        await Series(db, SeriesKind.Allotment)
            .Where(period => changed.Contains(period.OwnerId))
            .ExecuteDeleteAsync(cancellation);
        await db.UpsertAsync([.. rows], cancellation);
        await transaction.CommitAsync(cancellation);
        return true;

        SeriesPeriod RowOf(string root, PowerPeriod part) =>
            new(SeriesKind.Allotment, root, part.Start, part.End, part.Power.Kilowatts, now)
            {
                FeedRevision = revision,
            };
    }

    private static IQueryable<SeriesPeriod> Series(AggregatorDb db, SeriesKind kind) =>
        db.Set<SeriesPeriod>().AsNoTracking().Where(period => period.Kind == kind);
}
