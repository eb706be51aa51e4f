using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

/// <summary>A bid without its content.</summary>
public sealed record BidSummary(string Zone, string Kind, long Revision, DateTimeOffset BuiltAt, DateOnly? DeliveryDay);

/// <summary>Reads bids and positions.</summary>
public sealed class MarketQueries(Database database)
{
    public async Task<List<BidSummary>> ListBidsAsync(CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<BidRow>()
            .OrderBy(row => row.Zone)
            .ThenByDescending(row => row.Kind)
            .Select(row => new BidSummary(row.Zone, row.Kind, row.Revision, row.BuiltAt, row.DeliveryDay))
            .ToListAsync(cancellation);
    }

    public async Task<BidRow?> FindBidAsync(string zone, string kind, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<BidRow>()
            .AsNoTracking()
            .SingleOrDefaultAsync(row => row.Zone == zone && row.Kind == kind, cancellation);
    }

    /// <summary>The periods of a zone's position that overlap a span.</summary>
    public async Task<List<PowerPeriod>> PositionAsync(
        string zone,
        DateTimeOffset start,
        DateTimeOffset end,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        var periods = await db.Set<SeriesPeriod>()
            .AsNoTracking()
            .Where(period => period.Kind == SeriesKind.Position && period.OwnerId == zone)
            .Where(period => period.End > start && period.Start < end)
            .ToListAsync(cancellation);
        return periods.ConvertAll(period => period.ToPowerPeriod());
    }
}
