using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

/// <summary>Raises alerts for callers that have no transaction of their own.</summary>
public sealed class AlertStore(Database database, TimeProvider time) : IAlertStore
{
    /// <summary>Trouble that lasts is mentioned again after this long.</summary>
    public static readonly TimeSpan RepeatAfter = TimeSpan.FromHours(1);

    /// <summary>Stores an alert, unless the very same was raised lately.</summary>
    public async Task RaiseAsync(
        string kind,
        string detail,
        string? feederId,
        string? sessionId,
        CancellationToken cancellation
    )
    {
        var now = time.GetUtcNow();
        var since = now - RepeatAfter;
        await using var db = database.Open();
        var recent = db.Set<AlertRecord>()
            .Where(alert => alert.RaisedAt > since && alert.Kind == kind && alert.Detail == detail);
        if (!await recent.AnyAsync(alert => alert.FeederId == feederId && alert.SessionId == sessionId, cancellation))
        {
            db.Add(new AlertRecord(kind, now, detail, feederId, sessionId));
            await db.SaveChangesAsync(cancellation);
        }
    }
}
