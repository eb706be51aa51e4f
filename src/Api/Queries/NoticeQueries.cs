using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Api;

public sealed record RejectionView(
    string Name,
    DateTimeOffset RejectedAt,
    IReadOnlyList<FieldError> Errors,
    string Body
);

public static class NoticeQueries
{
    public static async Task<Page<AlertRaised>> AlertsAsync(
        string? kind,
        [AsParameters] PageRequest page,
        Database database,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        var before = page.AfterNumber ?? long.MaxValue;
        var rows = await db.Set<AlertRecord>()
            .AsNoTracking()
            .Where(alert => alert.Id < before && (kind == null || alert.Kind == kind))
            .OrderByDescending(alert => alert.Id)
            .Take(page.RowsToRead)
            .ToListAsync(cancellation);
        return page.ByKey(rows, alert => alert.Id, alert => alert.ToMessage());
    }

    public static async Task<Page<RejectionView>> RejectionsAsync(
        [AsParameters] PageRequest page,
        Database database,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        var before = page.AfterNumber ?? long.MaxValue;
        var rows = await db.Set<RejectionRecord>()
            .AsNoTracking()
            .Where(rejection => rejection.Id < before)
            .OrderByDescending(rejection => rejection.Id)
            .Take(page.RowsToRead)
            .ToListAsync(cancellation);
        return page.ByKey(
            rows,
            row => row.Id,
            row => new RejectionView(row.Name, row.RejectedAt, row.Errors, row.Body)
        );
    }
}
