namespace Aggregator.Storage;

/// <summary>
/// Deletes one feature's old rows. Every registered pruner is called from time to time, perhaps by several processes at
/// once.
/// </summary>
public interface IPruner
{
    Task PruneAsync(AggregatorDb db, DateTimeOffset before, CancellationToken cancellation);
}
