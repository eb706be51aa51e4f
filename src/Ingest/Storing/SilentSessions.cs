using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace Aggregator.Ingest;

/// <summary>
/// Ends the sessions whose end was lost, which would hold their room and their charger's fallback for ever.
/// </summary>
/// <param name="silence">
/// How long a session may go unheard of, counted from its stated departure at the earliest.
/// </param>
/// <param name="zone">That of the preferred departures.</param>
public sealed class SilentSessions(TimeSpan silence, DateTimeZone zone)
{
    public const string ExpiredAlert = "session-expired";

    /// <summary>It takes its turn with the writers of input, so any number of processes may call it.</summary>
    public async Task ExpireAsync(AggregatorDb db, DateTimeOffset now, CancellationToken cancellation)
    {
        if (await FindAsync(db, now, cancellation) is [])
        {
            return;
        }

        // A message may have come since that first look, which held up nobody.
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        var revision = await db.RaiseRevisionAsync(Feeds.Input, cancellation);
        var silent = await FindAsync(db, now, cancellation);
        var at = Records.Time(now);
        var expired = silent.ConvertAll(session =>
            session with
            {
                EndedAt = at,
                IsExpired = true,
                FeedRevision = revision,
                StoredAt = at,
            }
        );
        await db.UpsertAsync(expired, cancellation);

        // Should an OCPP charger come back with the car still there, its transaction is adopted as a new session.
        var sessionIds = silent.ConvertAll(session => session.SessionId);
        await db.Set<TransactionRow>()
            .Where(row => sessionIds.Contains(row.SessionId))
            .ExecuteDeleteAsync(cancellation);
        db.AddRange(AlertFlood.Limit(silent.Select(session => AlertFor(session, at))));
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
    }

    private async Task<List<SessionRecord>> FindAsync(
        AggregatorDb db,
        DateTimeOffset now,
        CancellationToken cancellation
    )
    {
        var since = now - silence;
        var shownByChargers =
            from transaction in db.Set<TransactionRow>()
            join station in db.Set<StationRow>() on transaction.ChargerId equals station.ChargerId
            where transaction.EndedAt == null && station.HeardAt >= since
            select transaction.SessionId;

        // The time of storing counts too, for senders whose clocks are behind. But refusals are stored for as long as
        // we retry.
        var silent = await db.Set<SessionRecord>()
            .AsNoTracking()
            .Where(session =>
                session.EndedAt == null && session.Arrival < since && (session.HeardAt ?? session.Arrival) < since
            )
            .Where(session => session.StoredAt < since || session.RefusedRevision > session.AcceptedRevision)
            .Where(session => !shownByChargers.Contains(session.SessionId))
            .ToListAsync(cancellation);
        var preferences = await PreferenceQueries.LoadAsync(db, silent, cancellation);
        return silent.FindAll(session =>
        {
            var departure = session.Departure ?? preferences.For(session, zone)?.Departure;
            return departure is null || departure < since;
        });
    }

    private AlertRecord AlertFor(SessionRecord session, DateTimeOffset now)
    {
        var hours = FormattableString.Invariant($"{silence.TotalHours:0.##} hours");
        var detail = $"Nothing was heard of the session at charger {session.ChargerId} for {hours}, so it was ended.";
        return new(ExpiredAlert, now, detail, session.FeederId, session.SessionId);
    }
}
