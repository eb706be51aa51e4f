using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Api;

public sealed record Overview(
    DateTimeOffset Now,
    int Feeders,
    int FeedersOverLimit,
    int Sessions,
    int SessionsAtRisk,
    double ShortfallKwh,
    double EvKw,
    int AlertsInLastDay,
    int RejectionsInLastDay
);

public static class OverviewQuery
{
    public static async Task<Overview> ReadAsync(
        GridWatcher watcher,
        Database database,
        TimeProvider time,
        CancellationToken cancellation
    )
    {
        var grid = await watcher.ReadAsync(cancellation);
        var now = time.GetUtcNow();
        var dayAgo = now.AddDays(-1);
        await using var db = database.Open();
        return new(
            now,
            grid.Feeders.Count,
            grid.Feeders.Count(feeder => feeder.IsOverLimit),
            grid.Fleet.Sessions,
            grid.Fleet.AtRisk,
            Math.Round(grid.Fleet.Shortfall.KilowattHours, 3),
            Math.Round(grid.Feeders.Where(feeder => feeder.ParentId is null).Sum(root => root.EvKw), 3),
            await db.Set<AlertRecord>().CountAsync(alert => alert.RaisedAt > dayAgo, cancellation),
            await db.Set<RejectionRecord>().CountAsync(rejection => rejection.RejectedAt > dayAgo, cancellation)
        );
    }
}
