using Aggregator.Storage;
using Aggregator.Storage.Mirrors;

namespace Aggregator.Aggregation.Bids;

/// <summary>For a process that plans nothing. It is empty until a route first asks.</summary>
internal sealed class OwnMirror(Database database, TimeProvider time) : ZoneMirror, IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);
    private Mirror _mirror = new();

    public override async Task<T> ReadAsync<T>(Func<Mirror, T> read, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            var changes = new MirrorChanges();
            await new MirrorLoader(database, time).RefreshAsync(_mirror, changes, cancellation);
            Notice(_mirror, changes);
            return read(_mirror);
        }
        catch (Exception failure) when (failure is not OperationCanceledException && !Database.IsOutage(failure))
        {
            // Waiting on the database leaves the mirror whole. Anything else may have left it half changed.
            _mirror = new();
            throw;
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();
}
