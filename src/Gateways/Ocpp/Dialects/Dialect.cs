using System.Text.Json;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Transactions;

namespace Aggregator.Gateways.Ocpp.Dialects;

/// <summary>The names under which a version keeps what <see cref="Capabilities"/> holds.</summary>
public sealed record CapabilityNames(string Units, string MaxPeriods, string MaxStackLevel, string? Connectors)
{
    public string[] All => [.. new[] { Units, MaxPeriods, MaxStackLevel, Connectors }.OfType<string>()];
}

/// <summary>The names of the settings for what is measured during a transaction, and how often.</summary>
public sealed record MeteringNames(string Measurands, string Interval);

/// <summary>All that differs between the OCPP versions.</summary>
public abstract class Dialect
{
    public static readonly object EmptyPayload = new { };

    /// <summary>The newest version that a charger offers.</summary>
    public static Dialect? Choose(IEnumerable<string> subprotocols) =>
        new Dialect[] { new Ocpp201(), new Ocpp16() }.FirstOrDefault(dialect =>
            subprotocols.Contains(dialect.Subprotocol)
        );

    public abstract string Subprotocol { get; }

    /// <summary>The error code for a frame that cannot be read.</summary>
    public abstract string MalformedCode { get; }

    public abstract CapabilityNames CapabilityNames { get; }

    public abstract MeteringNames MeteringNames { get; }

    public abstract CallResponse Handle(
        string chargerId,
        string action,
        JsonElement payload,
        OcppSettings settings,
        DateTimeOffset now
    );

    public abstract (string Action, object Payload) AskFor(IEnumerable<string> names);

    public abstract IEnumerable<(string? Name, JsonElement Value)> ReadValues(JsonElement answer);

    public abstract (string Action, object Payload) Change(string name, string value);

    public abstract string? ReadChangeStatus(JsonElement answer);

    /// <summary>The payload of <c>ClearChargingProfile</c> for one profile.</summary>
    public abstract object Clear(int profileId);

    /// <summary>The payload of <c>ClearChargingProfile</c> for all profiles of a purpose, whoever set them.</summary>
    public abstract object Clear(ProfilePurpose purpose);

    /// <summary>The payload of <c>SetChargingProfile</c>.</summary>
    public abstract object Write(ChargingProfile profile);

    public static int? ConnectorOf(JsonElement number)
    {
        var connector = number.WholeNumber();
        return connector is >= 1 and <= TransactionLog.MaxConnectors ? connector : null;
    }

    protected static StoredResult Boot(OcppSettings settings) => new(null, transactions =>
        {
            transactions.Boot();
            return new
            {
                status = "Accepted",
                currentTime = transactions.Now,
                interval = (int)settings.HeartbeatInterval.TotalSeconds,
            };
        });

    protected static string KindOf(ChargingProfile profile) => profile.Start is null ? "Relative" : "Absolute";

    protected static object PeriodsOf(ChargingProfile profile) =>
        profile.Steps.Select(step => new
        {
            startPeriod = step.Offset,
            limit = step.Limit,
            numberPhases = profile.Format.Supply.Phases,
        });
}
