using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

/// <summary>Forgets provisional ids that nothing can name any more. Kept calls go only by being delivered.</summary>
public sealed class RelayPruner : IPruner
{
    public Task PruneAsync(AggregatorDb db, DateTimeOffset before, CancellationToken cancellation) =>
        db.Set<ProvisionalIdRow>()
            .Where(id => id.GivenAt < before)
            .Where(id => !db.Set<KeptCallRow>().Any(call => call.ChargerId == id.ChargerId))
            .Where(id =>
                !db.Set<TransactionRow>()
                    .Any(row => row.ChargerId == id.ChargerId && row.EndedAt == null && row.ReceivedAt < before)
            )
            .ExecuteDeleteAsync(cancellation);
}
