using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Api;

public static class SessionQueries
{
    public static async Task<Results<Ok<SessionView>, ProblemHttpResult>> FindAsync(
        string id,
        HttpRequest request,
        Database database,
        [AsParameters] SessionViews views,
        CancellationToken cancellation
    )
    {
        var sessionId = PathId.Of(request, id);
        await using var db = database.Open();
        var records = await db.Set<SessionRecord>()
            .AsNoTracking()
            .Where(session => session.SessionId == sessionId)
            .ToListAsync(cancellation);
        return await views.OfAsync(db, records, cancellation) is [var view]
            ? TypedResults.Ok(view)
            : QueryRoutes.NotFound($"There is no session '{sessionId}'.");
    }

    public static async Task<Page<SessionView>> ListAsync(
        string? state,
        string? feederId,
        string? search,
        bool? atRisk,
        [AsParameters] PageRequest page,
        GridWatcher watcher,
        Database database,
        [AsParameters] SessionViews views,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        var sessions = InState(db.Set<SessionRecord>().AsNoTracking(), state);
        if (feederId is not null)
        {
            var below = (await watcher.ReadAsync(cancellation)).AtAndBelow(feederId);
            sessions = sessions.Where(session =>
                session.FeederId != null && EF.Parameter(below).Contains(session.FeederId)
            );
        }

        if (search is not null)
        {
            sessions = sessions.Where(session =>
                session.SessionId.Contains(search) || (session.ChargerId != null && session.ChargerId.Contains(search))
            );
        }

        if (atRisk is true)
        {
            var worst = await AtRisk(db, sessions)
                .OrderByDescending(row => row.Shortfall)
                .ThenBy(row => row.Session.SessionId)
                .Select(row => row.Session)
                .Skip(page.Offset)
                .Take(page.RowsToRead)
                .ToListAsync(cancellation);
            return page.ByOffset(await views.OfAsync(db, worst, cancellation), view => view);
        }

        var after = page.After;
#pragma warning disable CA1309, CA1310 // The database compares, by the collation that it also orders by.
        var records = await sessions
            .Where(session => after == null || session.SessionId.CompareTo(after) > 0)
#pragma warning restore CA1309, CA1310
            .OrderBy(session => session.SessionId)
            .Take(page.RowsToRead)
            .ToListAsync(cancellation);
        return page.ByKey(await views.OfAsync(db, records, cancellation), view => view.SessionId, view => view);
    }

    /// <summary>Those of the sessions that are active and planned to go short by a watt hour or more.</summary>
    public static IQueryable<ShortSession> AtRisk(AggregatorDb db, IQueryable<SessionRecord> sessions) =>
        from plan in db.Set<SessionPlanRow>()
        where plan.Shortfall > new Energy(0) && plan.Shortfall >= new Energy(3_600_000) // SQLite uses the partial index only on its very words.
        join session in sessions on plan.SessionId equals session.SessionId
        where session.EndedAt == null
        select new ShortSession { Session = session, Shortfall = plan.Shortfall };

    /// <summary>An id that only readings have named is no car until its start arrives.</summary>
    private static IQueryable<SessionRecord> InState(IQueryable<SessionRecord> sessions, string? state) =>
        state switch
        {
            null => sessions.Where(session => session.EndedAt != null || session.Arrival != null),
            SessionView.Active => sessions.Where(session => session.EndedAt == null && session.Arrival != null),
            SessionView.Ended => sessions.Where(session => session.EndedAt != null),
            _ => throw new BadQueryException("state", $"Must be '{SessionView.Active}' or '{SessionView.Ended}'."),
        };

    public sealed class ShortSession
    {
        public required SessionRecord Session { get; init; }

        public required Energy Shortfall { get; init; }
    }
}
