using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Studies.Simulation;

namespace Aggregator.FaultSimulation;

/// <summary>
/// A charger with one car, which draws the fallback power until the first setpoint. A charger that confirms misbehaves
/// in spells, but never follows a revision that it has refused. One that does not confirm always obeys.
/// </summary>
public sealed class UnreliableCharger(
    SessionStarted session,
    double fallbackKw,
    FaultInjector faults,
    Action<InboundMessage> send
)
{
    private static readonly DateTimeOffset FarAhead = FaultInjector.End.AddDays(1);

    private readonly HashSet<long> _refused = [];

    public SessionStarted Session => session;

    public bool Confirms => session.ConfirmsSetpoints == true;

    /// <summary>The fallback as revision 0. It holds from the start, since the car may come at any moment.</summary>
    public SetpointIssued Fallback { get; } =
        new()
        {
            SessionId = session.SessionId,
            ChargerId = session.ChargerId,
            Revision = 0,
            IssuedAt = FaultInjector.Start,
            Periods =
            [
                new()
                {
                    Start = FaultInjector.Start,
                    End = FarAhead,
                    PowerKw = fallbackKw,
                },
            ],
        };

    /// <summary>The revision in force.</summary>
    public long Revision { get; private set; }

    /// <summary>What was drawn so far, and what will be unless another setpoint comes.</summary>
    public Schedule Drawn { get; private set; } =
        Schedule.Of(new PowerPeriod(session.OccurredAt, FarAhead, Power.FromKilowatts(fallbackKw)));

    public bool IsUnplugged { get; private set; }

    public FailureMode FailureMode { get; set; }

    /// <summary>Whether this revision is in force, or could yet come into force.</summary>
    public bool MayFollow(long revision) => !IsUnplugged && revision >= Revision && !_refused.Contains(revision);

    public void Receive(SetpointIssued setpoint)
    {
        var mode = faults.AreOver || !Confirms ? FailureMode.None : FailureMode;
        if (IsUnplugged || mode == FailureMode.DropsSetpoints || setpoint.Revision < Revision)
        {
            return;
        }

        if (mode == FailureMode.RefusesSetpoints && setpoint.Revision > Revision)
        {
            _refused.Add(setpoint.Revision);
        }

        var accepts = !_refused.Contains(setpoint.Revision);
        if (accepts && setpoint.Revision > Revision)
        {
            Revision = setpoint.Revision;
            Drawn = Drawn.Then(SimulatedCharger.ScheduleOf(setpoint), faults.Now);
        }

        if (Confirms && mode != FailureMode.NeverAnswers)
        {
            Answer(setpoint.Revision, accepts);
        }
    }

    public void ReadMeter()
    {
        SessionUpdated reading = new()
        {
            OccurredAt = faults.Now,
            SessionId = session.SessionId,
            DeliveredKwh = Drawn.EnergyBetween(FaultInjector.Start, faults.Now).KilowattHours,
        };
        faults.SendOrLose(() => send(reading));
    }

    public void Unplug()
    {
        Drawn = Drawn.Then(Schedule.Empty, faults.Now);
        IsUnplugged = true;
        SessionEnded end = new() { OccurredAt = faults.Now, SessionId = session.SessionId };
        faults.Send(() => send(end));
    }

    private void Answer(long revision, bool accepts)
    {
        SetpointConfirmed answer = new()
        {
            OccurredAt = faults.Now,
            SessionId = session.SessionId,
            Revision = revision,
            Accepted = accepts,
        };
        faults.SendOrLose(() => send(answer));
    }
}
