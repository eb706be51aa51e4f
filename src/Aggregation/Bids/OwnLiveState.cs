using Aggregator.Domain;
using Aggregator.Storage;

namespace Aggregator.Aggregation.Bids;

/// <summary>For a process that plans nothing. It is empty until a route first asks.</summary>
internal sealed class OwnLiveState(Database database, TimeProvider time) : LiveStateSource, IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);
    private LiveState _liveState = new();

    public override async Task<T> ReadAsync<T>(Func<LiveState, T> read, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            var changes = new LiveStateChanges();
            await new LiveStateLoader(database, time).RefreshAsync(_liveState, changes, cancellation);
            Notice(_liveState, changes);
            return read(_liveState);
        }
        catch (Exception failure) when (failure is not OperationCanceledException && !Database.IsOutage(failure))
        {
            // Waiting on the database leaves the live state whole. Anything else may have left it half changed.
            _liveState = new();
            throw;
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();
}
