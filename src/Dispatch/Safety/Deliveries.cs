using Aggregator.Domain;

namespace Aggregator.Dispatch.Safety;

/// <summary>The life of a session's setpoints: issued, published, then accepted, refused or met with silence.</summary>
public static class Deliveries
{
    private const int TimeoutsUntilSilent = 2;

    /// <summary>About half an hour. Without an end, a queue that stays full would keep every session there ever was in memory.</summary>
    private const int TimeoutsAfterEnd = 10;

    /// <summary>The latest setpoint becomes a schedule under a revision above any that the charger has named.</summary>
    public static DeliveryRow Issue(
        this DeliveryRow delivery,
        Schedule schedule,
        SessionRecord session,
        DateTimeOffset issuedAt
    )
    {
        var revision = Math.Max(delivery.Issued, Math.Max(session.AcceptedRevision, session.RefusedRevision)) + 1;
        var now = issuedAt.Floor(Times.Second);
        return (
            delivery with
            {
                ChargerId = session.ChargerId ?? delivery.ChargerId,
                Issued = revision,
                IssuedAt = issuedAt,
                Latest = schedule,
                IsPublished = false,
                Open = [.. delivery.Open, new(revision, schedule)],
            }
        ).Follow(now);
    }

    public static DeliveryRow Published(
        this DeliveryRow delivery,
        SessionRecord session,
        DispatchSettings settings,
        DateTimeOffset now
    ) =>
        session.EndedAt is not null && !delivery.Latest.DiffersFrom(Schedule.Empty, now)
            ? delivery.Close()
            : (delivery with { IsPublished = true }).Hear(session, settings, now);

    /// <summary>Some queue refused the latest setpoint. Null if it counts as published all the same.</summary>
    public static DeliveryRow? NotTaken(this DeliveryRow delivery, SessionRecord session, DateTimeOffset now) =>
        session switch
        {
            { EndedAt: not null } => delivery.Timeouts < TimeoutsAfterEnd
                ? delivery with
                {
                    Timeouts = delivery.Timeouts + 1,
                }
                : null,

            // Its answer, or its silence, will tell whether the queue was its own.
            { ConfirmsSetpoints: true } => null,
            _ => delivery.TimeOut(now),
        };

    public static DeliveryRow Close(this DeliveryRow delivery) =>
        delivery with
        {
            IsPublished = true,
            IsClosed = true,
            Accepted = Schedule.Empty,
            Open = [],
            RetryAt = null,
        };

    /// <summary>Takes in the charger's answers. Hearing the same ones again returns the same object.</summary>
    public static DeliveryRow Hear(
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

        var heard = delivery.Accept(session.AcceptedRevision, now).Refuse(session.RefusedRevision, settings, now);
        return heard is { IsPublished: true, RetryAt: null, AwaitsAnswer: true }
            ? heard with
            {
                RetryAt = now + settings.BackOff(heard.Timeouts),
            }
            : heard;
    }

    /// <summary>No answer came in time, so the latest setpoint is to go out again.</summary>
    public static DeliveryRow TimeOut(this DeliveryRow delivery, DateTimeOffset now) =>
        (
            delivery with
            {
                IsPublished = false,
                RetryAt = null,
                Timeouts = delivery.Timeouts + 1,
                Status = delivery.Timeouts + 1 >= TimeoutsUntilSilent ? ChargerStatus.Silent : delivery.Status,
            }
        ).Follow(now);

    public static bool IsLatestRefused(this DeliveryRow delivery) => delivery.Open is [.., { IsRefused: true }];

    private static DeliveryRow Accept(this DeliveryRow delivery, long revision, DateTimeOffset now)
    {
        if (delivery.Open.FirstOrDefault(open => open.Revision == revision) is not { } accepted)
        {
            return delivery;
        }

        OpenSetpoint[] later = [.. delivery.Open.Where(open => open.Revision > revision)];
        var isRefusing = later is [.., { IsRefused: true }];
        return (
            delivery with
            {
                Accepted = accepted.Schedule,
                Open = later,
                Status = isRefusing ? ChargerStatus.Refusing : ChargerStatus.Following,
                RetryAt = isRefusing ? delivery.RetryAt : null,
                Timeouts = 0,

                // A charger that takes only the harmless retries must not get the short wait back each time.
                Refusals = delivery.IsUnresponsive ? delivery.Refusals : 0,
            }
        ).Follow(now);
    }

    private static DeliveryRow Refuse(
        this DeliveryRow delivery,
        long revision,
        DispatchSettings settings,
        DateTimeOffset now
    )
    {
        if (delivery.Open.FirstOrDefault(open => open.Revision == revision) is not { IsRefused: false } refused)
        {
            return delivery;
        }

        // The newest refused schedule is kept, so that it counts again should the charger accept it after all.
        delivery = delivery with
        {
            Open =
            [
                .. delivery
                    .Open.Where(open => !open.IsRefused)
                    .Select(open => open == refused ? open with { IsRefused = true } : open),
            ],
        };
        return revision < delivery.Issued
            ? delivery
            : (
                delivery with
                {
                    Status = ChargerStatus.Refusing,
                    RetryAt = now + settings.BackOff(delivery.Refusals),
                    Timeouts = 0,
                    Refusals = delivery.Refusals + 1,
                }
            ).Follow(now);
    }

    private static DeliveryRow Follow(this DeliveryRow delivery, DateTimeOffset now)
    {
        var inForce = delivery.IsUnresponsive ? delivery.Accepted : delivery.Latest;
        return delivery.Followed.DiffersFrom(inForce, now)
            ? delivery with
            {
                Followed = delivery.Followed.Then(inForce, now),
            }
            : delivery;
    }
}
