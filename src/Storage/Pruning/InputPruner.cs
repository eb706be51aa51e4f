using Aggregator.Domain;

namespace Aggregator.Storage;

/// <summary>
/// Deletes input that is over. Feeders, limits, chargers, preferences and sessions still plugged in are kept however
/// old they are.
/// </summary>
internal sealed class InputPruner : IPruner
{
    public async Task PruneAsync(AggregatorDb db, DateTimeOffset before, CancellationToken cancellation)
    {
        await db.Set<SessionRecord>()
            .Where(session => session.StoredAt < before && (session.EndedAt < before || session.Arrival == null))
            .DeleteInStepsAsync(cancellation);
        await db.Set<SeriesPeriod>().Where(period => period.End < before).DeleteInStepsAsync(cancellation);
        await db.Set<AlertRecord>().Where(alert => alert.RaisedAt < before).DeleteInStepsAsync(cancellation);
        await db.Set<RejectionRecord>()
            .Where(rejection => rejection.RejectedAt < before)
            .DeleteInStepsAsync(cancellation);
    }
}
