using System.Text.Json;
using Aggregator.Gateways.Ocpp.Rpc;

namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>
/// Takes a back office's calls to its charger. They take turns with ours and travel under ids of our making, so that
/// the charger has one call at a time, and no two ids collide.
/// </summary>
internal sealed class BackOfficeCalls(RelayedCharger charger, RelayTurns turns, BackOfficeProfiles profiles)
{
    /// <summary>Runs until the socket is lost.</summary>
    public async Task RunAsync(BackOfficeSocket socket, CancellationToken cancellation)
    {
        while (await socket.ReceiveAsync() is { } frame && !socket.Lost.IsCompleted)
        {
            // A call that follows an answer often builds on it, as a profile does on the id of its transaction.
            if (!socket.IsAwaitingAnswer)
            {
                await turns.AfterAllAsync(charger.AnswerTimeout, cancellation);
            }

            var answer = frame is Call call
                ? await HandleAsync(call, cancellation)
                : new CallError(frame.Id, charger.Link.Dialect.MalformedCode, ((Malformed)frame).Reason);
            await socket.SendAsync(
                answer switch
                {
                    CallResult result => Frame.WriteResult(frame.Id, RelayedPayload.Of(result.Payload)),
                    CallError error => Frame.WriteError(frame.Id, error.Code, error.Description),
                    _ => Frame.WriteError(frame.Id, "GenericError", "The charger has not answered."),
                }
            );
        }
    }

    private static bool IsPassword(JsonElement name) =>
        name.Text()?.ToUpperInvariant() is "AUTHORIZATIONKEY" or "BASICAUTHPASSWORD";

    private async Task<Frame?> HandleAsync(Call call, CancellationToken cancellation)
    {
        var payload = RelayedPayload.Of(call.Payload);
        var variables = payload.Element.Field("setVariableData").Items().ToList();
        switch (call.Action)
        {
            case "SetChargingProfile":
                return await profiles.SetAsync(payload, cancellation);
            case "ClearChargingProfile":
                return await profiles.ClearAsync(payload, cancellation);
            case "RemoteStartTransaction" or "RequestStartTransaction":
                return await profiles.StartAsync(call.Action, payload, cancellation);
            case "RemoteStopTransaction" when call.Payload.Field("transactionId").WholeNumber() is { } id:
                payload = payload.With(
                    "transactionId",
                    await charger.Store.ChargersIdAsync(charger.Id, id, cancellation)
                );
                break;
            case "ChangeConfiguration" when IsPassword(call.Payload.Field("key")):
                return await KeepPasswordAsync(new { status = "Rejected" }, cancellation);
            case "SetVariables" when variables.Exists(change => IsPassword(change.Field("variable").Field("name"))):
                var refusals = variables.Select(change =>
                    RelayedPayload.Of(change).With("attributeValue", null).With("attributeStatus", "Rejected")
                );
                return await KeepPasswordAsync(new { setVariableResult = refusals }, cancellation);
        }

        return await charger.CallAsync(call.Action, payload, cancellation);
    }

    private async Task<Frame> KeepPasswordAsync(object refusal, CancellationToken cancellation)
    {
        var trouble = $"The back office {charger.Upstream} may not change its password, which would lock it out here.";
        await charger.RaiseAsync(RelayedCharger.RefusedAlert, trouble, cancellation);
        return new CallResult(Frame.UnknownId, JsonSerializer.SerializeToElement(refusal));
    }
}
