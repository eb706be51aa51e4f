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

/// <summary>One socket to one charger, and the OCPP version that it speaks.</summary>
public sealed record ChargerLink(
    string ChargerId,
    Guid Id,
    DateTimeOffset OpenedAt,
    Dialect Dialect,
    RpcSocket Socket,
    TimeSpan CallTimeout
)
{
    public async Task<CallOutcome> SetProfileAsync(ChargingProfile profile, CancellationToken cancellation) =>
        await Socket.CallAsync("SetChargingProfile", Dialect.Write(profile), CallTimeout, cancellation) switch
        {
            CallResult result when result.Payload.Field("status").Text() is "Accepted" => CallOutcome.Accepted,
            CallResult result when result.Payload.Field("status").Text() is "Rejected" or "NotSupported" =>
                CallOutcome.Refused,
            CallError => CallOutcome.Refused,
            _ => CallOutcome.Unknown,
        };
}
