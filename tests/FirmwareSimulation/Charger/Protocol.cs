using System.Text.Json.Nodes;

namespace Aggregator.FirmwareSimulation;

/// <summary>The states of a connector, named as in OCPP 1.6.</summary>
internal enum ConnectorState
{
    Available,
    Preparing,
    Charging,
    SuspendedEV,
    SuspendedEVSE,
    Faulted,
}

internal readonly record struct Sample(string Measurand, double Value, string Unit, string? Phase = null);

/// <summary>A call of the charger's.</summary>
/// <param name="Payload">Asked for when the call goes out, by when its transaction has an id.</param>
internal sealed record OutgoingCall(string Action, Func<object> Payload)
{
    /// <summary>Such a call is kept while the charger is offline. Any other is dropped.</summary>
    public bool IsOfTransaction { get; init; }

    public bool IsReading { get; init; }

    public Action? OnSent { get; init; }

    public Action<JsonNode>? OnResult { get; init; }
}

/// <summary>The messages of one OCPP version, as a charger words and reads them.</summary>
internal abstract class Protocol(ChargerModel model, ChargerSettings settings, CompositeSchedule profiles)
{
    public abstract string Subprotocol { get; }

    protected ChargerSettings Settings => settings;

    protected CompositeSchedule Profiles => profiles;

    public abstract OutgoingCall Boot();

    /// <param name="transaction">Given where the state has changed within it.</param>
    public abstract OutgoingCall Status(ConnectorState state, Transaction? transaction, string stamp);

    public abstract OutgoingCall Start(Transaction transaction, long registerWh, string stamp);

    public abstract OutgoingCall Reading(Transaction transaction, List<Sample> samples, string stamp);

    public abstract OutgoingCall Stop(Transaction transaction, long registerWh, string stamp);

    /// <summary>The result of a call about settings or of a clear. Null for any other action.</summary>
    public abstract object? Answer(string action, JsonNode payload);

    protected static object ClearResult(bool hasCleared) => new { status = hasCleared ? "Accepted" : "Unknown" };

    protected object MeterValue(string stamp, IEnumerable<object> samples)
    {
        var value = new { timestamp = stamp, sampledValue = samples.ToList() };
        return model.Has(Habits.BareMeterValue) ? value : new[] { value };
    }
}
