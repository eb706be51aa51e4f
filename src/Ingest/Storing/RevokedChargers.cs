using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Ingest;

/// <summary>Frees what a charger has booked once it has no key left, with which it could end its sessions.</summary>
public static class RevokedChargers
{
    /// <returns>How many sessions were ended, or null if the charger has another key and keeps them.</returns>
    public static async Task<int?> EndSessionsAsync(
        Database database,
        string chargerId,
        DateTimeOffset now,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        if (
            await db.Set<AccessKey>().AnyAsync(key => key.ChargerId == chargerId && key.RevokedAt == null, cancellation)
        )
        {
            return null;
        }

        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        var revision = await db.RaiseRevisionAsync(Feeds.Input, cancellation);
        var open = await db.Set<SessionRecord>()
            .AsNoTracking()
            .Where(session => session.ChargerId == chargerId && session.Arrival != null && session.EndedAt == null)
            .ToListAsync(cancellation);
        var at = Records.Time(now);
        var ended = open.ConvertAll(session =>
            session with
            {
                EndedAt = at,
                IsExpired = true,
                FeedRevision = revision,
                StoredAt = at,
            }
        );
        await db.UpsertAsync(ended, cancellation);

        var detail =
            $"The last key of charger {chargerId} was revoked, so its session was ended. A car may still draw.";
        var alerts = open.Select(session => new AlertRecord(
            SilentSessions.ExpiredAlert,
            at,
            detail,
            session.FeederId,
            session.SessionId
        ));
        db.AddRange(AlertFlood.Limit(alerts));
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
        return ended.Count;
    }
}
