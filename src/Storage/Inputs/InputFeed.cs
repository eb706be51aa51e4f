using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage.Inputs;

/// <summary>Lets a worker keep a copy of the input in memory, by reading it once and then only what changed.</summary>
internal sealed class InputFeed(Database database)
{
    /// <summary>What changed after a revision. When nothing did, this costs one query of one row.</summary>
    /// <param name="after">0 reads everything but the sessions that have ended.</param>
    /// <param name="seriesFrom">Periods of base load, prices and positions that end by then are left out.</param>
    /// <param name="withSessions">False leaves out all sessions, for a caller that reads those of its own feeders.</param>
    public async Task<InputChanges> ReadAsync(long after, DateTimeOffset seriesFrom, bool withSessions, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var head = await db.ReadRevisionAsync(Feeds.Input, cancellation);
        if (head == after)
        {
            return InputChanges.None(head);
        }

        // Sessions come first, so that the grid that they are planned against is at least as new as they are.
        var sessions = withSessions
            ? await db.Set<SessionRecord>().AsNoTracking()
                .Where(after == 0 ? session => session.EndedAt == null : session => session.Revision > after).ToListAsync(cancellation)
            : [];
        return new(
            head,
            await db.Set<FeederRecord>().AsNoTracking().Where(feeder => feeder.Revision > after).ToListAsync(cancellation),
            await db.Set<LimitRecord>().AsNoTracking().Where(limit => limit.Revision > after).ToListAsync(cancellation),
            await db.Set<ChargerRecord>().AsNoTracking().Where(charger => charger.Revision > after).ToListAsync(cancellation),
            await ReadSeriesAsync(db, after, seriesFrom, cancellation),
            sessions);
    }

    /// <summary>The sessions on some feeders that have not ended, at least as new as any revision read before.</summary>
    public async Task<List<SessionRecord>> ReadLiveSessionsAsync(IReadOnlyCollection<string> feederIds, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<SessionRecord>().AsNoTracking()
            .Where(session => session.EndedAt == null && feederIds.Contains(session.FeederId)).ToListAsync(cancellation);
    }

    private static async Task<Dictionary<SeriesKey, IReadOnlyList<SeriesPeriod>>> ReadSeriesAsync(
        AggregatorDb db, long after, DateTimeOffset from, CancellationToken cancellation)
    {
        var all = db.Set<SeriesPeriod>().AsNoTracking();
        var changed = all.Where(period => period.Revision > after).Select(period => new { period.Kind, period.OwnerId }).Distinct();
        var periods = await all.Where(period => period.End > from)
            .Join(changed, period => new { period.Kind, period.OwnerId }, key => key, (period, _) => period)
            .ToListAsync(cancellation);
        return periods.GroupBy(period => period.Key)
            .ToDictionary(series => series.Key, IReadOnlyList<SeriesPeriod> (series) => [.. series.OrderBy(period => period.Start)]);
    }
}
