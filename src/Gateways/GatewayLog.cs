using Microsoft.Extensions.Logging;

namespace Aggregator.Gateways;

public static partial class GatewayLog
{
    [LoggerMessage(LogLevel.Information, "Charger {ChargerId} has connected with {Subprotocol}.")]
    public static partial void Connected(this ILogger log, string chargerId, string subprotocol);

    [LoggerMessage(LogLevel.Information, "Charger {ChargerId} is disconnected. {Reason}")]
    public static partial void Disconnected(this ILogger log, string chargerId, string reason);

    [LoggerMessage(LogLevel.Information, "Charger {ChargerId} is relayed to the back office {Upstream}.")]
    public static partial void Relayed(this ILogger log, string chargerId, string upstream);

    [LoggerMessage(LogLevel.Warning, "Charger {ChargerId} is refused. {Reason}")]
    public static partial void Refused(this ILogger log, string chargerId, string reason);

    [LoggerMessage(LogLevel.Warning, "Charger {ChargerId}: {Remark}")]
    public static partial void Remark(this ILogger log, string chargerId, string remark);

    [LoggerMessage(LogLevel.Warning, "New setpoints for the connected chargers cannot be read: {Reason}")]
    public static partial void FeedsUnread(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Warning, "The status of the connected chargers cannot be stored: {Reason}")]
    public static partial void PresenceUnwritten(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Warning, "The poll of {Source} has failed: {Reason}")]
    public static partial void TurnFailed(this ILogger log, string source, string reason);

    [LoggerMessage(LogLevel.Warning, "{Detail}")]
    public static partial void SourceFailed(this ILogger log, string detail);

    [LoggerMessage(
        LogLevel.Information,
        "Event {EventId} of the OpenADR server {Server} is ignored in part or whole: {Reason}."
    )]
    public static partial void EventIgnored(this ILogger log, string server, string eventId, string reason);
}
