using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Studies.Simulation;

namespace Aggregator.Studies.Replay;

/// <summary>A car at an obedient charger. It takes what is offered until it has its maximum energy.</summary>
internal sealed class SimulatedCar(Session session)
{
    private readonly SimulatedCharger _charger = new();

    /// <summary>What it drew so far, and what it will unless another setpoint comes.</summary>
    public Schedule Drawn { get; private set; } = Schedule.Empty;

    /// <summary>
    /// When it first leaves an offer unused because it is full, if it does under the setpoints so far.
    /// </summary>
    public DateTimeOffset? StopsAt { get; private set; }

    public void Follow(SetpointIssued setpoint)
    {
        _charger.Follow(setpoint, setpoint.IssuedAt);
        List<PowerPeriod> drawn = [];
        var wanted = session.MaxEnergy;
        StopsAt = null;
        foreach (var offer in _charger.Drawn.Between(session.Arrival, session.Departure).Periods)
        {
            var (period, isFull) = Intake.Of(session, wanted, offer);
            drawn.Add(period);
            wanted = isFull ? default : wanted - period.Energy;
            if (isFull && period.End < offer.End)
            {
                StopsAt = period.End;
                break;
            }
        }

        Drawn = Schedule.Of([.. drawn]);
    }

    public bool HasDrawnBetween(DateTimeOffset start, DateTimeOffset end) =>
        Drawn.After(start) is [var next, ..] && next.Start < end;

    /// <summary>
    /// The meter's energy, and the power that flowed up to this moment unless the car has just stopped.
    /// </summary>
    public SessionUpdated Reading(DateTimeOffset now) =>
        new()
        {
            OccurredAt = now,
            SessionId = session.Id,
            DeliveredKwh = Drawn.EnergyBetween(session.Arrival, now).KilowattHours,
            PowerKw = StopsAt <= now ? 0 : Drawn.At(now.AddTicks(-1)).Kilowatts,
        };
}
