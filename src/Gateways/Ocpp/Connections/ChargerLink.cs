using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Rpc;
using Aggregator.Gateways.Ocpp.Transactions;

namespace Aggregator.Gateways.Ocpp.Connections;

public enum CallOutcome
{
    Accepted,

    /// <summary>The charger said no, by a status or by an error.</summary>
    Refused,

    /// <summary>It was silent or made no sense, so the profile may or may not be in force.</summary>
    Unknown,
}

/// <summary>One socket to one charger, and the two things that we ask over it.</summary>
public sealed record ChargerLink(
    string ChargerId,
    Guid Id,
    DateTimeOffset OpenedAt,
    Dialect Dialect,
    RpcSocket Socket,
    TimeSpan CallTimeout
)
{
    public async Task<Capabilities> AskCapabilitiesAsync(CancellationToken cancellation)
    {
        var names = Dialect.CapabilityNames;
        List<Frame?> answers = [await AskAsync(names.All, cancellation)];
        if (answers[0] is CallError { Code: not ("NotImplemented" or "NotSupported") })
        {
            // Some chargers take only a few names at a time.
            foreach (var name in names.All)
            {
                answers.Add(await AskAsync([name], cancellation));
            }
        }

        var values = answers
            .OfType<CallResult>()
            .SelectMany(answer => Dialect.ReadValues(answer.Payload))
            .ToLookup(entry => entry.Name, entry => entry.Value, StringComparer.OrdinalIgnoreCase);
        return new(
            Capabilities.OnlyUnitOf(values[names.Units].FirstOrDefault().Text()),
            values[names.MaxPeriods].FirstOrDefault().Integer(),
            values[names.MaxStackLevel].FirstOrDefault().Integer(),
            names.Connectors is not null
            && values[names.Connectors].FirstOrDefault().Integer() is <= Ledger.MaxConnectors and var count
                ? count
                : null
        );
    }

    public async Task<CallOutcome> SetAsync(ChargingProfile profile, CancellationToken cancellation) =>
        await Socket.CallAsync("SetChargingProfile", Dialect.Write(profile), CallTimeout, cancellation) switch
        {
            CallResult result when result.Payload.Field("status").Text() is "Accepted" => CallOutcome.Accepted,
            CallResult result when result.Payload.Field("status").Text() is "Rejected" or "NotSupported" =>
                CallOutcome.Refused,
            CallError => CallOutcome.Refused,
            _ => CallOutcome.Unknown,
        };

    private Task<Frame?> AskAsync(string[] names, CancellationToken cancellation)
    {
        var (action, payload) = Dialect.AskFor(names);
        return Socket.CallAsync(action, payload, CallTimeout, cancellation);
    }
}
