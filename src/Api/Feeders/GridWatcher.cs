using Aggregator.Domain;
using Aggregator.Storage;

namespace Aggregator.Api;

/// <summary>
/// Shares one snapshot of the grid among all requests. It works only when asked, and holds no sessions. A change to a
/// feeder or a limit shows at once. The figures that sum over the fleet may be older the larger the fleet is, so that
/// watching costs little at any size.
/// </summary>
internal sealed class GridWatcher(GridQueries queries, SessionQueries sessions, TimeProvider time) : IDisposable
{
    /// <summary>In a fleet this large, base loads arrive too often to take a new snapshot for each.</summary>
    private const int ManySessions = 10_000;

    private static readonly TimeSpan LifePerSession = TimeSpan.FromMicroseconds(100);

    private readonly SemaphoreSlim _turn = new(1);
    private readonly Grid _grid = new();
    private readonly Dictionary<string, ChargerRecord> _chargers = [];
    private long _revision;
    private long _takenAt;
    private GridSnapshot? _snapshot;

    public async Task<GridSnapshot> ReadAsync(CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            // The work is for everyone, so a caller that gives up does not undo it.
            var input = await queries.ChangesAsync(_revision, time.GetUtcNow(), CancellationToken.None);
            _grid.Apply(input);
            foreach (var charger in input.Chargers)
            {
                _chargers[charger.ChargerId] = charger;
            }

            _revision = input.Revision;
            if (IsStale(input))
            {
                // Dropped first, so that a failure to take the next cannot leave this one in use.
                _snapshot = null;
            }

            _snapshot ??= await TakeAsync();
            return _snapshot;
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();

    private bool IsStale(InputChanges input)
    {
        var fleetSize = _snapshot?.Fleet.Sessions ?? 0;
        var hasGridChanged = input.Feeders.Count + input.Limits.Count + input.Chargers.Count > 0;
        var hasSeriesChanged = input.Series.Count > 0 && fleetSize < ManySessions;
        return hasGridChanged || hasSeriesChanged || time.GetElapsedTime(_takenAt) >= fleetSize * LifePerSession;
    }

    private async Task<GridSnapshot> TakeAsync()
    {
        var active = await sessions.CountActiveAsync(CancellationToken.None);
        var shortfalls = await sessions.ShortfallsAsync(CancellationToken.None);
        var loads = await queries.LoadsAsync(CancellationToken.None);
        var atRisk = shortfalls.ToLookup(row => row.FeederId, row => row.Shortfall);
        var taken = new GridSnapshot(_grid, _chargers.Values, loads, atRisk, active, time.GetUtcNow());
        _takenAt = time.GetTimestamp();
        return taken;
    }
}
