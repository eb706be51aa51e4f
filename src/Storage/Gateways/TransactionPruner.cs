using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

public sealed class TransactionPruner : IPruner
{
    public Task PruneAsync(AggregatorDb db, DateTimeOffset before, CancellationToken cancellation) =>
        db.Set<TransactionRow>()
            .Where(row => row.EndedAt < before && row.ReceivedAt < before)
            .ExecuteDeleteAsync(cancellation);
}
