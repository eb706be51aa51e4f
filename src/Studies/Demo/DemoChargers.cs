using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Studies.Demo;

/// <summary>
/// The chargers of one day. They report their cars, follow and confirm every setpoint, and remember what they drew.
/// </summary>
internal sealed class DemoChargers(DemoDay day)
{
    private readonly Dictionary<string, (long Revision, Schedule Drawn)> _followed = day.Input.Sessions.ToDictionary(
        session => session.Id,
        _ => (0L, Schedule.Empty)
    );

    /// <summary>In the order of the day's sessions.</summary>
    public IReadOnlyList<Schedule> Drawn => [.. day.Input.Sessions.Select(session => _followed[session.Id].Drawn)];

    /// <summary>Arrivals and departures at this instant, and on the hour the meters.</summary>
    public IEnumerable<InboundMessage> Report(DateTimeOffset now)
    {
        foreach (var (index, session) in day.Input.Sessions.Index())
        {
            var deliveredKwh = _followed[session.Id].Drawn.EnergyBetween(session.Arrival, now).KilowattHours;
            if (session.Arrival == now)
            {
                yield return day.Started(index);
            }
            else if (session.Departure == now)
            {
                yield return new SessionEnded
                {
                    OccurredAt = now,
                    SessionId = session.Id,
                    DeliveredKwh = deliveredKwh,
                };
            }
            else if ((now - day.Input.Start).Minutes == 0 && session.Arrival < now && now < session.Departure)
            {
                yield return new SessionUpdated
                {
                    OccurredAt = now,
                    SessionId = session.Id,
                    DeliveredKwh = deliveredKwh,
                };
            }
        }
    }

    /// <returns>
    /// The confirmation, or null for a setpoint that is not new, or is the last of a car that has left.
    /// </returns>
    public SetpointConfirmed? Follow(DeliveryRow setpoint, DateTimeOffset now)
    {
        if (
            setpoint.IsClosed
            || !_followed.TryGetValue(setpoint.SessionId, out var before)
            || setpoint.Issued <= before.Revision
        )
        {
            return null;
        }

        _followed[setpoint.SessionId] = (setpoint.Issued, before.Drawn.Then(setpoint.Latest, now));
        return new()
        {
            OccurredAt = now,
            SessionId = setpoint.SessionId,
            Revision = setpoint.Issued,
            Accepted = true,
        };
    }
}
