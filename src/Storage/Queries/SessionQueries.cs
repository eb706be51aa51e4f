using System.Runtime.CompilerServices;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace Aggregator.Storage;

/// <summary>Which sessions a list holds. A null keeps them all.</summary>
/// <param name="Search">Text within the id of the session or of its charger.</param>
public sealed record SessionFilter(bool? HasEnded, List<string>? FeederIds, string? Search);

public sealed record FeederShortfall(string? FeederId, Energy Shortfall);

/// <summary>
/// Reads sessions for display. An id that only readings have named is in no list until its start arrives.
/// </summary>
/// <param name="zone">That of the drivers' preferred departures.</param>
public sealed class SessionQueries(Database database, DateTimeZone zone)
{
    /// <returns>The one session, or none.</returns>
    public async Task<List<LiveSession>> FindAsync(string sessionId, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var sessions = db.Set<SessionRecord>().Where(session => session.SessionId == sessionId);
        return await LoadAsync(db, sessions, cancellation);
    }

    /// <returns>The active session at a charger that arrived last before a time, or none.</returns>
    public async Task<List<LiveSession>> UnderWayAsync(
        string chargerId,
        DateTimeOffset arrivedBy,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        var newestFirst = db.Set<SessionRecord>()
            .Where(session => session.ChargerId == chargerId && session.EndedAt == null && session.Arrival <= arrivedBy)
            .OrderByDescending(session => session.Arrival)
            .ThenBy(session => session.SessionId);
        return await LoadAsync(db, newestFirst.Take(1), cancellation);
    }

    public async Task<List<LiveSession>> ListByIdAsync(
        SessionFilter filter,
        string? afterId,
        int count,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
#pragma warning disable CA1309, CA1310 // The database compares, by the collation that it also orders by.
        var later = Matching(db, filter).Where(session => afterId == null || session.SessionId.CompareTo(afterId) > 0);
#pragma warning restore CA1309, CA1310
        return await LoadAsync(db, later.OrderBy(session => session.SessionId).Take(count), cancellation);
    }

    /// <summary>The sessions that are planned to go short, worst first.</summary>
    public async Task<List<LiveSession>> ListAtRiskAsync(
        SessionFilter filter,
        int offset,
        int count,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        var worstFirst = AtRisk(db, Matching(db, filter))
            .OrderByDescending(row => row.Shortfall)
            .ThenBy(row => row.Session.SessionId)
            .Select(row => row.Session);
        return await LoadAsync(db, worstFirst.Skip(offset).Take(count), cancellation);
    }

    /// <summary>One item for each session at risk.</summary>
    public async Task<List<FeederShortfall>> ShortfallsAsync(CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await AtRisk(db, db.Set<SessionRecord>())
            .Select(row => new FeederShortfall(row.Session.FeederId, row.Shortfall))
            .ToListAsync(cancellation);
    }

    public async Task<int> CountActiveAsync(CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await Matching(db, new(HasEnded: false, FeederIds: null, Search: null)).CountAsync(cancellation);
    }

    /// <summary>False for an unknown session.</summary>
    public async Task<bool> IsAtOtherChargerAsync(string sessionId, string chargerId, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<SessionRecord>()
            .AnyAsync(session => session.SessionId == sessionId && session.ChargerId != chargerId, cancellation);
    }

    /// <summary>
    /// The sessions at some feeders that were plugged in during a span. They are streamed, being many, and hold only
    /// what tells when they drew their energy.
    /// </summary>
    public async IAsyncEnumerable<LiveSession> PluggedInAsync(
        List<string> feederIds,
        DateTimeOffset start,
        DateTimeOffset end,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        var rows =
            from session in db.Set<SessionRecord>().AsNoTracking()
            where session.Arrival < end && (session.EndedAt == null || session.EndedAt > start)
            where session.FeederId != null && EF.Parameter(feederIds).Contains(session.FeederId)
            select new
            {
                Record = session,
                Followed = db.Set<DeliveryRow>()
                    .Where(row => row.SessionId == session.SessionId)
                    .Select(row => row.Followed)
                    .FirstOrDefault(),
                Plan = db.Set<SessionPlanRow>()
                    .AsNoTracking()
                    .FirstOrDefault(row => row.SessionId == session.SessionId),
            };
        List<LiveSession> unstated = [];
        await foreach (var row in rows.AsAsyncEnumerable().WithCancellation(cancellation))
        {
            var delivery = new DeliveryRow(row.Record.SessionId, "") { Followed = row.Followed ?? Schedule.Empty };
            var session = new LiveSession(row.Record) { Plan = row.Plan, Delivery = delivery };
            if (session is { MinEnergy: null, IsEnded: false })
            {
                unstated.Add(session);
                continue;
            }

            yield return session;
        }

        // A preference may state the energy that a session does not.
        var preferences = await PreferenceQueries.LoadAsync(
            db,
            unstated.Select(session => session.Record),
            cancellation
        );
        foreach (var session in unstated)
        {
            session.Preferred = preferences.For(session.Record, zone);
            yield return session;
        }
    }

    private static IQueryable<SessionRecord> Matching(AggregatorDb db, SessionFilter filter)
    {
        var all = db.Set<SessionRecord>();
        var sessions = filter.HasEnded switch
        {
            null => all.Where(session => session.EndedAt != null || session.Arrival != null),
            false => all.Where(session => session.EndedAt == null && session.Arrival != null),
            true => all.Where(session => session.EndedAt != null),
        };
        if (filter.FeederIds is { } feederIds)
        {
            sessions = sessions.Where(session =>
                session.FeederId != null && EF.Parameter(feederIds).Contains(session.FeederId)
            );
        }

        if (filter.Search is { } search)
        {
            sessions = sessions.Where(session =>
                session.SessionId.Contains(search) || (session.ChargerId != null && session.ChargerId.Contains(search))
            );
        }

        return sessions;
    }

    /// <summary>
    /// Those of the sessions that are active and planned to go short by a watt hour or more. The comparison with zero
    /// repeats the filter of the partial index, since SQLite would not use the index otherwise.
    /// </summary>
    private static IQueryable<ShortSession> AtRisk(AggregatorDb db, IQueryable<SessionRecord> sessions) =>
        from plan in db.Set<SessionPlanRow>()
        where plan.Shortfall > new Energy(0) && plan.Shortfall >= new Energy(3_600_000)
        join session in sessions on plan.SessionId equals session.SessionId
        where session.EndedAt == null
        select new ShortSession { Session = session, Shortfall = plan.Shortfall };

    private async Task<List<LiveSession>> LoadAsync(
        AggregatorDb db,
        IQueryable<SessionRecord> sessions,
        CancellationToken cancellation
    )
    {
        var records = await sessions.AsNoTracking().ToListAsync(cancellation);
        var ids = records.ConvertAll(record => record.SessionId);
        var plans = await db.Set<SessionPlanRow>()
            .AsNoTracking()
            .Where(row => ids.Contains(row.SessionId))
            .ToDictionaryAsync(row => row.SessionId, cancellation);
        var deliveries = await db.Set<DeliveryRow>()
            .AsNoTracking()
            .Where(row => ids.Contains(row.SessionId))
            .ToDictionaryAsync(row => row.SessionId, cancellation);
        var preferences = await PreferenceQueries.LoadAsync(db, records, cancellation);
        return records.ConvertAll(record => new LiveSession(record)
        {
            Preferred = preferences.For(record, zone),
            Plan = plans.GetValueOrDefault(record.SessionId),
            Delivery = deliveries.GetValueOrDefault(record.SessionId),
        });
    }

    private sealed class ShortSession
    {
        public required SessionRecord Session { get; init; }

        public required Energy Shortfall { get; init; }
    }
}
