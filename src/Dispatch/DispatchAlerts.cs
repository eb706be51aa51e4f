using Aggregator.Domain;

namespace Aggregator.Dispatch;

internal static class DispatchAlerts
{
    public const string Silent = "charger-silent";
    public const string Refused = "setpoint-refused";

    /// <summary>The alert for a charger that has just stopped following, if it has.</summary>
    public static AlertRecord? Of(LiveSession session, DeliveryRow? before, DeliveryRow after, DateTimeOffset now)
    {
        var statusBefore = before?.Status ?? ChargerStatus.Following;
        if (after.Status == statusBefore || after.Status == ChargerStatus.Following)
        {
            return null;
        }

        var isSilent = after.Status == ChargerStatus.Silent;
        var detail =
            $"Charger '{after.ChargerId}' {(isSilent ? "has not answered" : "refused")} setpoint {after.Issued}. "
            + "It counts as fixed load at the most that it may be drawing, and is tried again.";
        return new(isSilent ? Silent : Refused, now, detail, session.FeederId, session.Id);
    }
}
