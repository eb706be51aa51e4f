using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Rpc;

namespace Aggregator.Gateways.Ocpp.Connections;

public enum CallOutcome
{
    Accepted,

    /// <summary>The charger said no, by a status or by an error.</summary>
    Refused,

    /// <summary>It was silent or made no sense, so the profile may or may not be in force.</summary>
    Unknown,
}

internal enum ClearOutcome
{
    Cleared,
    NoneFound,
    Refused,

    /// <summary>It was silent or made no sense, so the profile may or may not be gone.</summary>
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
    /// <summary>Another back office is behind us, whose profiles and measurands must stay.</summary>
    public bool IsRelayed { get; init; }

    internal ClockWatch Clock { get; } = new();

    internal Preparation PreparationUnder(OcppSettings settings)
    {
        if (!(settings.OverrideFor(ChargerId).Prepare ?? settings.Prepare))
        {
            return Preparation.None;
        }

        return IsRelayed ? Preparation.AddOnly : Preparation.Full;
    }

    /// <summary>Asks for the values of some of the charger's settings.</summary>
    public Task<Frame?> AskAsync(string[] names, CancellationToken cancellation)
    {
        var (action, payload) = Dialect.AskFor(names);
        return Socket.CallAsync(action, payload, CallTimeout, cancellation);
    }

    /// <param name="which">From one of the dialect's <c>Clear</c> methods.</param>
    internal async Task<ClearOutcome> ClearProfilesAsync(object which, CancellationToken cancellation) =>
        await Socket.CallAsync("ClearChargingProfile", which, CallTimeout, cancellation) switch
        {
            CallResult result => result.Payload.Field("status").Text() switch
            {
                "Accepted" => ClearOutcome.Cleared,
                "Unknown" => ClearOutcome.NoneFound,
                "Rejected" or "NotSupported" => ClearOutcome.Refused,
                _ => ClearOutcome.Unknown,
            },
            CallError => ClearOutcome.Refused,
            _ => ClearOutcome.Unknown,
        };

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
