using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Api;

/// <summary>
/// Shares one snapshot of the grid among all requests. It works only when asked, and holds no sessions. A change to a feeder or a limit
/// shows at once. The figures that sum over the fleet may be older the larger the fleet is, so that watching costs little at any size.
/// </summary>
public sealed class GridWatcher(Database database, TimeProvider time) : IDisposable
{
    /// <summary>In a fleet this large, base loads arrive too often to take a new snapshot for each.</summary>
    private const int ManySessions = 10_000;

    private static readonly TimeSpan LifePerSession = TimeSpan.FromMicroseconds(100);

    private readonly SemaphoreSlim turn = new(1);
    private readonly Grid grid = new();
    private long revision;
    private long takenAt;
    private GridSnapshot? snapshot;

    public async Task<GridSnapshot> ReadAsync(CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation);
        try
        {
            // The work is for everyone, so a caller that gives up does not undo it.
            await using var db = database.Open();
            var input = await InputFeed.ReadAsync(
                db,
                revision,
                time.GetUtcNow(),
                CancellationToken.None,
                withSessions: false
            );
            grid.Apply(input);
            revision = input.Revision;
            var sessions = snapshot?.Fleet.Sessions ?? 0;
            var hasChanged =
                input.Feeders.Count + input.Limits.Count > 0 || (input.Series.Count > 0 && sessions < ManySessions);
            if (hasChanged || time.GetElapsedTime(takenAt) >= sessions * LifePerSession)
            {
                snapshot = null;
            }

            return snapshot ??= await TakeAsync();
        }
        finally
        {
            turn.Release();
        }
    }

    public void Dispose() => turn.Dispose();

    private async Task<GridSnapshot> TakeAsync()
    {
        await using var db = database.Open();
        var sessions = db.Set<SessionRecord>();
        var active = await sessions.CountAsync(session => session.EndedAt == null && session.Arrival != null);
        var atRisk = await SessionQueries
            .AtRisk(db, sessions)
            .Select(row => new { row.Session.FeederId, row.Shortfall })
            .ToListAsync();
        var loads = await db.Set<FeederLoadRow>().AsNoTracking().ToDictionaryAsync(load => load.FeederId);
        var taken = new GridSnapshot(
            grid,
            loads,
            atRisk.ToLookup(row => row.FeederId, row => row.Shortfall),
            active,
            time.GetUtcNow()
        );
        takenAt = time.GetTimestamp();
        return taken;
    }
}
