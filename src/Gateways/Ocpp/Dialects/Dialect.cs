using System.Text.Json;
using Aggregator.Formats;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Transactions;

namespace Aggregator.Gateways.Ocpp.Dialects;

/// <summary>How to deal with one of a charger's calls.</summary>
public abstract record Handling;

/// <summary>An answer that needs nothing stored.</summary>
public sealed record Answer(object Payload) : Handling;

/// <summary>An answer that may go out only once the ledger's changes are stored.</summary>
public sealed record Booking(string? TransactionId, Func<Ledger, object> Book) : Handling;

public sealed record Refusal(string Code, string Reason) : Handling;

/// <summary>The names under which a version keeps what <see cref="Capabilities"/> holds.</summary>
public sealed record CapabilityNames(string Units, string MaxPeriods, string MaxStackLevel, string? Connectors)
{
    public string[] All => [.. new[] { Units, MaxPeriods, MaxStackLevel, Connectors }.OfType<string>()];
}

/// <summary>All that differs between the OCPP versions.</summary>
public abstract class Dialect
{
    protected static readonly object Nothing = new { };

    /// <summary>The newest version that a charger offers.</summary>
    public static Dialect? Choose(IEnumerable<string> subprotocols) =>
        new Dialect[] { new Ocpp201(), new Ocpp16() }.FirstOrDefault(dialect =>
            subprotocols.Contains(dialect.Subprotocol)
        );

    public abstract string Subprotocol { get; }

    /// <summary>The error code for a frame that cannot be read.</summary>
    public abstract string GarbledCode { get; }

    public abstract CapabilityNames CapabilityNames { get; }

    public abstract Handling Handle(
        string chargerId,
        string action,
        JsonElement payload,
        OcppSettings settings,
        DateTimeOffset now
    );

    public abstract (string Action, object Payload) AskFor(IEnumerable<string> names);

    public abstract IEnumerable<(string? Name, JsonElement Value)> ReadValues(JsonElement answer);

    /// <summary>The payload of <c>SetChargingProfile</c>.</summary>
    public abstract object Write(ChargingProfile profile);

    protected static int? ConnectorOf(JsonElement number) =>
        number.Integer() is >= 1 and <= Ledger.MaxConnectors and var connector ? connector : null;

    protected static Booking Boot(OcppSettings settings) => new(null, ledger =>
        {
            ledger.Boot();
            return new
            {
                status = "Accepted",
                currentTime = ledger.Now,
                interval = (int)settings.HeartbeatInterval.TotalSeconds,
            };
        });

    protected static object PeriodsOf(ChargingProfile profile) =>
        profile.Steps.Select(step => new
        {
            startPeriod = step.Offset,
            limit = step.Limit,
            numberPhases = profile.Format.Supply.Phases,
        });
}
