using Aggregator.Domain;

namespace Aggregator.Dispatch.Safety;

/// <summary>
/// The state machine of a session's setpoints: issued, published, then accepted, refused or timed out. Each transition
/// returns a new row, or the same object if it changes nothing.
/// </summary>
public static class DeliveryTransitions
{
    private const int TimeoutsUntilSilent = 2;

    /// <summary>About half an hour. A queue that stays full would otherwise keep every session in memory.</summary>
    private const int TimeoutsAfterEnd = 10;

    /// <summary>Makes a schedule the latest setpoint, under a revision above any that the charger has named.</summary>
    public static DeliveryRow Issue(
        this DeliveryRow delivery,
        Schedule schedule,
        SessionRecord session,
        DateTimeOffset issuedAt
    )
    {
        var revision = Math.Max(delivery.Issued, Math.Max(session.AcceptedRevision, session.RefusedRevision)) + 1;
        var issued = delivery with
        {
            ChargerId = session.ChargerId ?? delivery.ChargerId,
            Issued = revision,
            IssuedAt = issuedAt,
            Latest = schedule,
            IsPublished = false,
            Open = [.. delivery.Open, new(revision, schedule)],
        };
        return issued.UpdateFollowed(issuedAt.Floor(Times.Second));
    }

    /// <summary>The broker has taken the latest setpoint.</summary>
    public static DeliveryRow Published(
        this DeliveryRow delivery,
        SessionRecord session,
        DispatchSettings settings,
        DateTimeOffset now
    )
    {
        if (session.EndedAt is not null && !delivery.Latest.DiffersFrom(Schedule.Empty, now))
        {
            return delivery.Close();
        }

        var published = delivery with { IsPublished = true };
        return published.ApplyAnswers(session, settings, now);
    }

    /// <summary>Some queue refused the latest setpoint. Null if it counts as published all the same.</summary>
    public static DeliveryRow? RefusedByQueue(this DeliveryRow delivery, SessionRecord session, DateTimeOffset now)
    {
        if (session.EndedAt is not null)
        {
            return delivery.Timeouts < TimeoutsAfterEnd ? delivery with { Timeouts = delivery.Timeouts + 1 } : null;
        }

        // Where a charger confirms, its answer or its silence will tell whether the queue was its own.
        return session.ConfirmsSetpoints == true ? null : delivery.TimeOut(now);
    }

    public static DeliveryRow Close(this DeliveryRow delivery) =>
        delivery with
        {
            IsPublished = true,
            IsClosed = true,
            Accepted = Schedule.Empty,
            Open = [],
            RetryAt = null,
        };

    /// <summary>Takes in the charger's answers. Applying the same ones again returns the same object.</summary>
    public static DeliveryRow ApplyAnswers(
        this DeliveryRow delivery,
        SessionRecord session,
        DispatchSettings settings,
        DateTimeOffset now
    )
    {
        if (session.ConfirmsSetpoints != true)
        {
            return delivery.IsPublished ? delivery.Accept(delivery.Issued, now) : delivery;
        }

        var answered = delivery.Accept(session.AcceptedRevision, now).Refuse(session.RefusedRevision, settings, now);
        if (answered is { IsPublished: true, RetryAt: null, AwaitsAnswer: true })
        {
            return answered with { RetryAt = now + settings.BackOff(answered.Timeouts) };
        }

        return answered;
    }

    /// <summary>No answer came in time, so the latest setpoint is to go out again.</summary>
    public static DeliveryRow TimeOut(this DeliveryRow delivery, DateTimeOffset now)
    {
        var timeouts = delivery.Timeouts + 1;
        var timedOut = delivery with
        {
            IsPublished = false,
            RetryAt = null,
            Timeouts = timeouts,
            Status = timeouts >= TimeoutsUntilSilent ? ChargerStatus.Silent : delivery.Status,
        };
        return timedOut.UpdateFollowed(now);
    }

    public static bool IsLatestRefused(this DeliveryRow delivery) => delivery.Open is [.., { IsRefused: true }];

    private static DeliveryRow Accept(this DeliveryRow delivery, long revision, DateTimeOffset now)
    {
        if (delivery.Open.FirstOrDefault(open => open.Revision == revision) is not { } setpoint)
        {
            return delivery;
        }

        OpenSetpoint[] later = [.. delivery.Open.Where(open => open.Revision > revision)];
        var isRefusing = later is [.., { IsRefused: true }];
        var accepted = delivery with
        {
            Accepted = setpoint.Schedule,
            Open = later,
            Status = isRefusing ? ChargerStatus.Refusing : ChargerStatus.Following,
            RetryAt = isRefusing ? delivery.RetryAt : null,
            Timeouts = 0,

            // A charger that takes only the harmless retries must not get the short wait back each time.
            Refusals = delivery.IsUnresponsive ? delivery.Refusals : 0,
        };
        return accepted.UpdateFollowed(now);
    }

    private static DeliveryRow Refuse(
        this DeliveryRow delivery,
        long revision,
        DispatchSettings settings,
        DateTimeOffset now
    )
    {
        if (delivery.Open.FirstOrDefault(open => open.Revision == revision) is not { IsRefused: false } setpoint)
        {
            return delivery;
        }

        // The newest refused schedule is kept, so that it counts again should the charger accept it after all.
        var stillOpen = delivery
            .Open.Where(open => !open.IsRefused)
            .Select(open => open == setpoint ? open with { IsRefused = true } : open);
        var marked = delivery with { Open = [.. stillOpen] };
        if (revision < delivery.Issued)
        {
            return marked;
        }

        var refusing = marked with
        {
            Status = ChargerStatus.Refusing,
            RetryAt = now + settings.BackOff(delivery.Refusals),
            Timeouts = 0,
            Refusals = delivery.Refusals + 1,
        };
        return refusing.UpdateFollowed(now);
    }

    /// <summary>From now on the car is taken to draw the latest setpoint, or the accepted one if it is stuck.</summary>
    private static DeliveryRow UpdateFollowed(this DeliveryRow delivery, DateTimeOffset now)
    {
        var inForce = delivery.IsUnresponsive ? delivery.Accepted : delivery.Latest;
        if (!delivery.Followed.DiffersFrom(inForce, now))
        {
            return delivery;
        }

        return delivery with
        {
            Followed = delivery.Followed.Then(inForce, now),
        };
    }
}
