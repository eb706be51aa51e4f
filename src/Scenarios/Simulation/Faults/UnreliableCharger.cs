using Aggregator.Contracts;

namespace Aggregator.Scenarios.Simulation.Faults;

internal enum Mood
{
    Obedient,

    /// <summary>Hears nothing.</summary>
    Deaf,

    /// <summary>Follows its setpoints but does not say so.</summary>
    Mute,

    Refusing,
}

/// <summary>A confirming charger that misbehaves in spells. It keeps one promise: a revision that it has refused, it never follows.</summary>
internal sealed class UnreliableCharger(SessionStarted session, Weather weather, Action<InboundMessage> send)
{
    private readonly HashSet<long> refused = [];

    public SessionStarted Session => session;

    public SimulatedCharger Socket { get; } = new();

    public bool IsUnplugged { get; private set; }

    public Mood Mood { get; set; }

    /// <summary>Whether this revision is in force, or could yet come into force.</summary>
    public bool MayFollow(long revision) => revision >= Socket.Revision && !refused.Contains(revision);

    public void Receive(SetpointIssued setpoint)
    {
        var mood = weather.IsCalm ? Mood.Obedient : Mood;
        if (mood == Mood.Deaf || setpoint.Revision < Socket.Revision)
        {
            return;
        }

        if (mood == Mood.Refusing && setpoint.Revision > Socket.Revision)
        {
            refused.Add(setpoint.Revision);
        }

        var accepts = !refused.Contains(setpoint.Revision);
        if (accepts)
        {
            Socket.Follow(setpoint, weather.Now);
        }

        SetpointConfirmed answer = new() { OccurredAt = weather.Now, SessionId = session.SessionId, Revision = setpoint.Revision, Accepted = accepts };
        if (mood != Mood.Mute)
        {
            weather.SendOrLose(() => send(answer));
        }
    }

    public void ReadMeter()
    {
        SessionUpdated reading = new() { OccurredAt = weather.Now, SessionId = session.SessionId, DeliveredKwh = Socket.Meter(weather.Now).KilowattHours };
        weather.SendOrLose(() => send(reading));
    }

    public void Unplug()
    {
        Socket.Unplug(weather.Now);
        IsUnplugged = true;
        SessionEnded end = new() { OccurredAt = weather.Now, SessionId = session.SessionId };
        weather.Send(() => send(end));
    }
}
