using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Ingest;

/// <summary>
/// Folds a message into a session. Each field is the greatest of all its (time, value) pairs under a fixed order,
/// and a maximum does not depend on order or repetition.
/// </summary>
public static class SessionMerge
{
    /// <summary>Which of two values stamped with the same time is the safer.</summary>
    private enum Tie
    {
        Lower = -1,
        Higher = 1,
    }

    public static SessionRecord Apply(SessionRecord session, InboundMessage message)
    {
        var at = Records.Time(message.OccurredAt);
        var merged = Merge(session, message, at);
        var isSignOfLife = message is not SetpointConfirmed { Accepted: false };
        return isSignOfLife && !(merged.HeardAt >= at) ? merged with { HeardAt = at } : merged;
    }

    private static SessionRecord Merge(SessionRecord session, InboundMessage message, DateTimeOffset at)
    {
        return message switch
        {
            SessionStarted start => session
                .WithStart(start, at)
                .WithWish(
                    start.Departure,
                    start.MaxPowerKw,
                    start.MinEnergyKwh,
                    start.MaxEnergyKwh,
                    start.NeverPause,
                    at
                )
                .WithUrgency(start.Priority, start.ChargeNow, at)
                .WithDriver(start.DriverId, at)
                .WithStateOfCharge(start.SocPercent, at),
            SessionUpdated update => session
                .WithReading(update.DeliveredKwh, update.PowerKw, at)
                .WithWish(
                    update.Departure,
                    update.MaxPowerKw,
                    update.MinEnergyKwh,
                    update.MaxEnergyKwh,
                    update.NeverPause,
                    at
                )
                .WithUrgency(update.Priority, update.ChargeNow, at)
                .WithDriver(update.DriverId, at)
                .WithStateOfCharge(update.SocPercent, at),
            SessionEnded end => session.WithReading(end.DeliveredKwh, null, at).WithEnd(at),
            SetpointConfirmed { Accepted: true } yes => session with
            {
                AcceptedRevision = Math.Max(session.AcceptedRevision, yes.Revision),
            },
            SetpointConfirmed no => session with { RefusedRevision = Math.Max(session.RefusedRevision, no.Revision) },
            _ => throw new ArgumentException($"{message.GetType()} is not about a session.", nameof(message)),
        };
    }

    private static SessionRecord WithStart(this SessionRecord session, SessionStarted start, DateTimeOffset at)
    {
        if (session is { Arrival: null, ChargerId: { } claimant } && claimant != start.ChargerId)
        {
            // Another charger's key spoke of this session before it started. What it said does not count.
            session = new(session.SessionId);
        }

        var isNewest =
            session.Arrival is not { } arrival
            || at > arrival
            || (
                at == arrival
                && string.CompareOrdinal(
                    $"{start.ChargerId}\n{start.FeederId}",
                    $"{session.ChargerId}\n{session.FeederId}"
                ) < 0
            );
        if (isNewest)
        {
            session = session with { Arrival = at, ChargerId = start.ChargerId, FeederId = start.FeederId };
        }

        var (minPower, minPowerAt) = Newest(
            session.MinPower,
            session.MinPowerAt,
            Records.Kw(start.MinPowerKw),
            at,
            Tie.Higher
        );
        var (confirms, confirmsAt) = Newest(
            session.ConfirmsSetpoints,
            session.ConfirmsSetpointsAt,
            start.ConfirmsSetpoints,
            at,
            Tie.Higher
        );
        var (initial, initialAt) = Newest(
            session.InitialPower,
            session.InitialPowerAt,
            Records.Kw(start.InitialKw),
            at,
            Tie.Higher
        );
        return session with
        {
            MinPower = minPower,
            MinPowerAt = minPowerAt,
            ConfirmsSetpoints = confirms,
            ConfirmsSetpointsAt = confirmsAt,
            InitialPower = initial,
            InitialPowerAt = initialAt,
        };
    }

    private static SessionRecord WithWish(
        this SessionRecord session,
        DateTimeOffset? leaves,
        double? maxPowerKw,
        double? minEnergyKwh,
        double? maxEnergyKwh,
        bool? unbroken,
        DateTimeOffset at
    )
    {
        var (departure, departureAt) = Newest(
            session.Departure,
            session.DepartureAt,
            Records.Time(leaves),
            at,
            Tie.Lower
        );
        var (maxPower, maxPowerAt) = Newest(
            session.MaxPower,
            session.MaxPowerAt,
            Records.Kw(maxPowerKw),
            at,
            Tie.Lower
        );
        var (minEnergy, minEnergyAt) = Newest(
            session.MinEnergy,
            session.MinEnergyAt,
            Records.Kwh(minEnergyKwh),
            at,
            Tie.Higher
        );
        var (maxEnergy, maxEnergyAt) = Newest(
            session.MaxEnergy,
            session.MaxEnergyAt,
            Records.Kwh(maxEnergyKwh),
            at,
            Tie.Lower
        );
        var (neverPause, neverPauseAt) = Newest(session.NeverPause, session.NeverPauseAt, unbroken, at, Tie.Higher);
        return session with
        {
            Departure = departure,
            DepartureAt = departureAt,
            MaxPower = maxPower,
            MaxPowerAt = maxPowerAt,
            MinEnergy = minEnergy,
            MinEnergyAt = minEnergyAt,
            MaxEnergy = maxEnergy,
            MaxEnergyAt = maxEnergyAt,
            NeverPause = neverPause,
            NeverPauseAt = neverPauseAt,
        };
    }

    /// <summary>The true end replaces one that the service had only inferred.</summary>
    private static SessionRecord WithEnd(this SessionRecord session, DateTimeOffset at) =>
        session.EndedAt > at && !session.IsExpired ? session : session with { EndedAt = at, IsExpired = false };

    private static SessionRecord WithUrgency(this SessionRecord session, int? rank, bool? atOnce, DateTimeOffset at)
    {
        if (rank is null && atOnce is null)
        {
            return session;
        }

        var (priority, priorityAt) = Newest(session.Priority, session.PriorityAt, rank, at, Tie.Lower);
        var (chargeNow, chargeNowAt) = Newest(session.ChargeNow, session.ChargeNowAt, atOnce, at, Tie.Higher);
        return session with
        {
            Priority = priority,
            PriorityAt = priorityAt,
            ChargeNow = chargeNow,
            ChargeNowAt = chargeNowAt,
        };
    }

    private static SessionRecord WithDriver(this SessionRecord session, string? driverId, DateTimeOffset at)
    {
        var isNewest =
            session.DriverId is null
            || at > session.DriverIdAt
            || (at == session.DriverIdAt && string.CompareOrdinal(driverId, session.DriverId) < 0);
        return isNewest && !string.IsNullOrEmpty(driverId)
            ? session with
            {
                DriverId = driverId,
                DriverIdAt = at,
            }
            : session;
    }

    private static SessionRecord WithStateOfCharge(this SessionRecord session, double? socPercent, DateTimeOffset at)
    {
        // Adding zero turns -0 into 0, which SQLite would do and PostgreSQL would not.
        var (percent, percentAt) = Newest(session.SocPercent, session.SocPercentAt, socPercent + 0.0, at, Tie.Lower);
        return socPercent is null ? session : session with { SocPercent = percent, SocPercentAt = percentAt };
    }

    private static SessionRecord WithReading(
        this SessionRecord session,
        double? deliveredKwh,
        double? powerKw,
        DateTimeOffset at
    )
    {
        var (delivered, deliveredAt) = Newest(
            session.Delivered,
            session.DeliveredAt,
            Records.Kwh(deliveredKwh),
            at,
            Tie.Higher
        );
        var (power, powerAt) = Newest(
            session.MeasuredPower,
            session.MeasuredPowerAt,
            Records.Kw(powerKw),
            at,
            Tie.Higher
        );
        return session with
        {
            Delivered = delivered,
            DeliveredAt = deliveredAt,
            MeasuredPower = power,
            MeasuredPowerAt = powerAt,
        };
    }

    private static (T? Value, DateTimeOffset? At) Newest<T>(
        T? held,
        DateTimeOffset? heldAt,
        T? offered,
        DateTimeOffset at,
        Tie tie
    )
        where T : struct, IComparable<T> =>
        offered is { } value
        && (held is not { } old || at > heldAt || (at == heldAt && Math.Sign(value.CompareTo(old)) == (int)tie))
            ? (offered, at)
            : (held, heldAt);
}
