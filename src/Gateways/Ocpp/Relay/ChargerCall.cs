using System.Text.Json;

namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>What a charger's call means to the relay, in either OCPP version.</summary>
internal sealed record ChargerCall(string Action, RelayedPayload Payload)
{
    public bool IsBoot => Action == "BootNotification";

    /// <summary>The OCPP 1.6 start, whose answer names the transaction.</summary>
    public bool IsStart => Action == "StartTransaction";

    /// <summary>The back office bills by it.</summary>
    public bool IsTransactionMessage => IsStart || Action is "MeterValues" or "StopTransaction" or "TransactionEvent";

    /// <summary>A report that is still of use to the back office later.</summary>
    public bool IsKept =>
        IsTransactionMessage
        || IsBoot
        || Action
            is "StatusNotification"
                or "SecurityEventNotification"
                or "NotifyEvent"
                or "ReservationStatusUpdate"
                or "DiagnosticsStatusNotification"
                or "LogStatusNotification"
                or "FirmwareStatusNotification"
                or "SignedFirmwareStatusNotification"
                or "PublishFirmwareStatusNotification";

    /// <summary>The car is owed a profile, which only we can give, so our answer counts.</summary>
    public bool IsAboutProfiles => Action is "NotifyEVChargingNeeds" or "NotifyEVChargingSchedule";

    /// <summary>The transaction that an OCPP 1.6 reading or stop names.</summary>
    public int? TransactionId => IsTransactionMessage ? Payload.Element.Field("transactionId").WholeNumber() : null;

    /// <summary>The tag on which the answer gives a verdict.</summary>
    public string? Tag =>
        IsStart ? Payload.Element.Field("idTag").Text() : Payload.Element.Field("idToken").Field("idToken").Text();

    /// <summary>The status of the tag in an answer, such as <c>Accepted</c>.</summary>
    public static string? VerdictIn(JsonElement answer) =>
        answer.Field("idTagInfo").Field("status").Text() ?? answer.Field("idTokenInfo").Field("status").Text();
}
