using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

/// <summary>Which chargers a list holds. A null keeps them all.</summary>
/// <param name="Search">Text within the charger's id.</param>
public sealed record ChargerFilter(bool IsRetired, bool? IsOnline, List<string>? FeederIds, string? Search);

/// <summary>A registered charger, and what is known of its OCPP station.</summary>
public sealed class InventoryEntry
{
    public required ChargerRecord Charger { get; init; }

    /// <summary>Null if it has never connected.</summary>
    public required StationRow? Station { get; init; }

    public required bool IsOnline { get; init; }
}

/// <summary>Reads the inventory of chargers.</summary>
public sealed class ChargerQueries(Database database)
{
    public async Task<InventoryEntry?> FindAsync(string chargerId, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var entries = await EntriesAsync(db, cancellation);
        return await entries.SingleOrDefaultAsync(entry => entry.Charger.ChargerId == chargerId, cancellation);
    }

    public async Task<List<InventoryEntry>> ListByIdAsync(
        ChargerFilter filter,
        string? afterId,
        int count,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        var entries = Matching(await EntriesAsync(db, cancellation), filter);
#pragma warning disable CA1309, CA1310 // The database compares, by the collation that it also orders by.
        var later = entries.Where(entry => afterId == null || entry.Charger.ChargerId.CompareTo(afterId) > 0);
#pragma warning restore CA1309, CA1310
        return await later.OrderBy(entry => entry.Charger.ChargerId).Take(count).ToListAsync(cancellation);
    }

    private static async Task<IQueryable<InventoryEntry>> EntriesAsync(AggregatorDb db, CancellationToken cancellation)
    {
        var liveTokens = await LeaseHolder.LiveTokensAsync(db, StationRow.HolderRole, cancellation);
        return from charger in db.Set<ChargerRecord>().AsNoTracking()
            where charger.OccurredAt > Retirement.NeverRegistered
            from station in db.Set<StationRow>().Where(row => row.ChargerId == charger.ChargerId).DefaultIfEmpty()
            select new InventoryEntry
            {
                Charger = charger,
                Station = station,
                IsOnline = liveTokens.Contains(station.HolderToken ?? 0),
            };
    }

    private static IQueryable<InventoryEntry> Matching(IQueryable<InventoryEntry> entries, ChargerFilter filter)
    {
        entries = filter.IsRetired
            ? entries.Where(entry => entry.Charger.RetiredAt >= entry.Charger.OccurredAt)
            : entries.Where(entry =>
                entry.Charger.RetiredAt == null || entry.Charger.RetiredAt < entry.Charger.OccurredAt
            );
        if (filter.IsOnline is { } isOnline)
        {
            entries = isOnline ? entries.Where(entry => entry.IsOnline) : entries.Where(entry => !entry.IsOnline);
        }

        if (filter.FeederIds is { } feederIds)
        {
            entries = entries.Where(entry => EF.Parameter(feederIds).Contains(entry.Charger.FeederId));
        }

        return filter.Search is { } search ? entries.Where(entry => entry.Charger.ChargerId.Contains(search)) : entries;
    }
}
