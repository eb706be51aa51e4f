using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

/// <summary>Reads feeders with their limits and loads.</summary>
public sealed class GridQueries(Database database)
{
    /// <summary>What changed in the input after a revision, without the sessions.</summary>
    public async Task<InputChanges> ChangesAsync(long afterRevision, DateTimeOffset now, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await InputFeed.ReadAsync(db, afterRevision, now, cancellation, withSessions: false);
    }

    public async Task<List<LimitRecord>> LimitsAsync(string feederId, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<LimitRecord>()
            .AsNoTracking()
            .Where(limit => limit.FeederId == feederId)
            .ToListAsync(cancellation);
    }

    /// <summary>The load that dispatch has booked, by feeder id.</summary>
    public async Task<Dictionary<string, FeederLoadRow>> LoadsAsync(CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<FeederLoadRow>().AsNoTracking().ToDictionaryAsync(load => load.FeederId, cancellation);
    }
}
