using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

/// <summary>Reads alerts and rejected messages. Lists come newest first.</summary>
public sealed class NoticeQueries(Database database)
{
    public async Task<List<AlertRecord>> AlertsAsync(
        string? kind,
        long beforeId,
        int count,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        return await db.Set<AlertRecord>()
            .AsNoTracking()
            .Where(alert => alert.Id < beforeId && (kind == null || alert.Kind == kind))
            .OrderByDescending(alert => alert.Id)
            .Take(count)
            .ToListAsync(cancellation);
    }

    public async Task<List<RejectionRecord>> RejectionsAsync(long beforeId, int count, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<RejectionRecord>()
            .AsNoTracking()
            .Where(rejection => rejection.Id < beforeId)
            .OrderByDescending(rejection => rejection.Id)
            .Take(count)
            .ToListAsync(cancellation);
    }

    public async Task<int> CountAlertsAsync(DateTimeOffset since, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<AlertRecord>().CountAsync(alert => alert.RaisedAt > since, cancellation);
    }

    public async Task<int> CountRejectionsAsync(DateTimeOffset since, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<RejectionRecord>().CountAsync(rejection => rejection.RejectedAt > since, cancellation);
    }
}
