using Aggregator.Storage;

namespace Aggregator.Api;

internal sealed record Overview(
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

internal static class OverviewEndpoint
{
    public static async Task<Overview> ReadAsync(
        GridWatcher watcher,
        NoticeQueries notices,
        TimeProvider time,
        CancellationToken cancellation
    )
    {
        var grid = await watcher.ReadAsync(cancellation);
        var now = time.GetUtcNow();
        var dayAgo = now.AddDays(-1);
        return new(
            now,
            grid.Feeders.Count,
            grid.Feeders.Count(feeder => feeder.IsOverLimit),
            grid.Fleet.Sessions,
            grid.Fleet.AtRisk,
            Math.Round(grid.Fleet.Shortfall.KilowattHours, 3),
            Math.Round(grid.Feeders.Where(feeder => feeder.ParentId is null).Sum(root => root.EvKw), 3),
            await notices.CountAlertsAsync(dayAgo, cancellation),
            await notices.CountRejectionsAsync(dayAgo, cancellation)
        );
    }
}
