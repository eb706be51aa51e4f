using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Ingest;

/// <summary>
/// Merges a message into a session's record. Each field is the greatest of all its (time, value) pairs under a fixed
/// order, and a maximum does not depend on order or repetition. <see cref="SessionFields"/> lists the fields.
/// </summary>
public static class SessionMerge
{
    public static SessionRecord Apply(SessionRecord session, InboundMessage message)
    {
        var at = Records.Time(message.OccurredAt);
        var merged = message switch
        {
            SessionStarted start => SessionFields.Merge(WithStart(session, start, at), start, at),
            SessionUpdated update => SessionFields.Merge(session, update, at),
            SessionEnded end => SessionFields.Merge(WithEnd(session, at), end, at),
            SetpointConfirmed answer => WithAnswer(session, answer),
            _ => throw new ArgumentException($"{message.GetType()} is not about a session.", nameof(message)),
        };

        var isSignOfLife = message is not SetpointConfirmed { Accepted: false };
        var isNewest = merged.HeardAt is null || at > merged.HeardAt;
        return isSignOfLife && isNewest ? merged with { HeardAt = at } : merged;
    }

    private static SessionRecord WithStart(SessionRecord session, SessionStarted start, DateTimeOffset at)
    {
        if (session is { Arrival: null, ChargerId: { } claimant } && claimant != start.ChargerId)
        {
            // Another charger's key spoke of this session before it started. What it said does not count.
            session = new(session.SessionId);
        }

        if (!IsNewestStart(session, start, at))
        {
            return session;
        }

        return session with
        {
            Arrival = at,
            ChargerId = start.ChargerId,
            FeederId = start.FeederId,
        };
    }

    private static bool IsNewestStart(SessionRecord session, SessionStarted start, DateTimeOffset at)
    {
        if (session.Arrival != at)
        {
            return session.Arrival is null || at > session.Arrival;
        }

        var offeredPlace = $"{start.ChargerId}\n{start.FeederId}";
        var heldPlace = $"{session.ChargerId}\n{session.FeederId}";
        return string.CompareOrdinal(offeredPlace, heldPlace) < 0;
    }

    /// <summary>The true end replaces one that the service had only inferred.</summary>
    private static SessionRecord WithEnd(SessionRecord session, DateTimeOffset at) =>
        session.EndedAt > at && !session.IsExpired ? session : session with { EndedAt = at, IsExpired = false };

    private static SessionRecord WithAnswer(SessionRecord session, SetpointConfirmed answer)
    {
        if (answer.Accepted)
        {
            return session with { AcceptedRevision = Math.Max(session.AcceptedRevision, answer.Revision) };
        }

        return session with
        {
            RefusedRevision = Math.Max(session.RefusedRevision, answer.Revision),
        };
    }
}
