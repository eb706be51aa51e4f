using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

/// <summary>Lets a worker keep a copy of the input in memory, by reading it once and then only what changed.</summary>
public static class InputFeed
{
    /// <summary>What changed after a revision. When nothing did, this costs one query of one row.</summary>
    /// <param name="after">0 reads everything but the sessions that have ended.</param>
    /// <param name="now">Periods that ended too long before to matter to a plan are left out.</param>
    public static async Task<InputChanges> ReadAsync(
        AggregatorDb db,
        long after,
        DateTimeOffset now,
        CancellationToken cancellation,
        bool withSessions = true
    )
    {
        var head = await db.ReadRevisionAsync(Feeds.Input, cancellation);
        if (head == after)
        {
            return InputChanges.None(head);
        }

        // Sessions come first, so that the grid that they are planned against is at least as new as they are.
        var sessions = !withSessions
            ? []
            : await db.Set<SessionRecord>()
                .AsNoTracking()
                .Where(after == 0 ? session => session.EndedAt == null : session => session.FeedRevision > after)
                .ToListAsync(cancellation);
        var preferences = !withSessions
            ? []
            : await db.Set<PreferenceRecord>()
                .AsNoTracking()
                .Where(preference => preference.FeedRevision > after)
                .ToListAsync(cancellation);
        return new(
            head,
            await db.Set<FeederRecord>()
                .AsNoTracking()
                .Where(feeder => feeder.FeedRevision > after)
                .ToListAsync(cancellation),
            await db.Set<LimitRecord>()
                .AsNoTracking()
                .Where(limit => limit.FeedRevision > after)
                .ToListAsync(cancellation),
            await db.Set<ChargerRecord>()
                .AsNoTracking()
                .Where(charger => charger.FeedRevision > after)
                .ToListAsync(cancellation),
            await ReadSeriesAsync(db, after, now, cancellation),
            sessions
        )
        {
            Preferences = preferences,
        };
    }

    /// <summary>A replaced period is deleted, so a series is read whole when any of its periods is new.</summary>
    private static async Task<Dictionary<SeriesKey, IReadOnlyList<SeriesPeriod>>> ReadSeriesAsync(
        AggregatorDb db,
        long after,
        DateTimeOffset now,
        CancellationToken cancellation
    )
    {
        var pricesFrom = now - SeriesPeriod.PriceLookBack;
        var loadsFrom = now.AddHours(-1);
        var othersFrom = now.AddDays(-1);
        var all = db.Set<SeriesPeriod>().AsNoTracking();
        var changed = all.Where(period => period.FeedRevision > after)
            .Select(period => new { period.Kind, period.OwnerId })
            .Distinct();
        var periods = await all.Where(period =>
                period.End
                > (
                    period.Kind == SeriesKind.Price ? pricesFrom
                    : period.Kind == SeriesKind.BaseLoad ? loadsFrom
                    : othersFrom
                )
            )
            .Join(changed, period => new { period.Kind, period.OwnerId }, key => key, (period, _) => period)
            .ToListAsync(cancellation);
        return periods
            .GroupBy(period => period.Key)
            .ToDictionary(
                series => series.Key,
                IReadOnlyList<SeriesPeriod> (series) => [.. series.OrderBy(period => period.Start)]
            );
    }
}
