using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Studies.Simulation;

namespace Aggregator.FaultSimulation;

public enum Mood
{
    Obedient,

    /// <summary>Hears nothing.</summary>
    Deaf,

    /// <summary>Follows its setpoints but does not say so.</summary>
    Mute,

    Refusing,
}

/// <summary>
/// A charger with one car, which draws the fallback power until the first setpoint. A charger that confirms misbehaves
/// in spells, but never follows a revision that it has refused. One that does not confirm always obeys.
/// </summary>
public sealed class UnreliableCharger(
    SessionStarted session,
    double fallbackKw,
    Weather weather,
    Action<InboundMessage> send
)
{
    private static readonly DateTimeOffset FarAhead = Weather.End.AddDays(1);

    private readonly HashSet<long> refused = [];

    public SessionStarted Session => session;

    public bool Confirms => session.ConfirmsSetpoints == true;

    /// <summary>The fallback as revision 0. It holds from the start, since the car may come at any moment.</summary>
    public SetpointIssued Fallback { get; } =
        new()
        {
            SessionId = session.SessionId,
            ChargerId = session.ChargerId,
            Revision = 0,
            IssuedAt = Weather.Start,
            Periods =
            [
                new()
                {
                    Start = Weather.Start,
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

    public Mood Mood { get; set; }

    /// <summary>Whether this revision is in force, or could yet come into force.</summary>
    public bool MayFollow(long revision) => !IsUnplugged && revision >= Revision && !refused.Contains(revision);

    public void Receive(SetpointIssued setpoint)
    {
        var mood = weather.IsCalm || !Confirms ? Mood.Obedient : Mood;
        if (IsUnplugged || mood == Mood.Deaf || setpoint.Revision < Revision)
        {
            return;
        }

        if (mood == Mood.Refusing && setpoint.Revision > Revision)
        {
            refused.Add(setpoint.Revision);
        }

        var accepts = !refused.Contains(setpoint.Revision);
        if (accepts && setpoint.Revision > Revision)
        {
            Revision = setpoint.Revision;
            Drawn = Drawn.Then(SimulatedCharger.ScheduleOf(setpoint), weather.Now);
        }

        if (Confirms && mood != Mood.Mute)
        {
            Answer(setpoint.Revision, accepts);
        }
    }

    public void ReadMeter()
    {
        SessionUpdated reading = new()
        {
            OccurredAt = weather.Now,
            SessionId = session.SessionId,
            DeliveredKwh = Drawn.EnergyBetween(Weather.Start, weather.Now).KilowattHours,
        };
        weather.SendOrLose(() => send(reading));
    }

    public void Unplug()
    {
        Drawn = Drawn.Then(Schedule.Empty, weather.Now);
        IsUnplugged = true;
        SessionEnded end = new() { OccurredAt = weather.Now, SessionId = session.SessionId };
        weather.Send(() => send(end));
    }

    private void Answer(long revision, bool accepts)
    {
        SetpointConfirmed answer = new()
        {
            OccurredAt = weather.Now,
            SessionId = session.SessionId,
            Revision = revision,
            Accepted = accepts,
        };
        weather.SendOrLose(() => send(answer));
    }
}
