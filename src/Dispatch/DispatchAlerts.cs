using Aggregator.Domain;

namespace Aggregator.Dispatch;

public static class DispatchAlerts
{
    public const string Silent = "charger-silent";
    public const string Refused = "setpoint-refused";

    /// <summary>The alert for a charger that has just stopped following, if it has.</summary>
    public static AlertRecord? Of(TrackedSession session, DeliveryRow? before, DeliveryRow after, DateTimeOffset now)
    {
        const string Consequence = "It counts as fixed load at the most that it may be drawing, and is tried again.";
        var charger = $"Charger '{after.ChargerId}'";
        return after.Status == (before?.Status ?? ChargerStatus.Following)
            ? null
            : after.Status switch
            {
                ChargerStatus.Silent => new(
                    Silent,
                    now,
                    $"{charger} has not answered setpoint {after.Issued}. {Consequence}",
                    session.FeederId,
                    session.Id
                ),
                ChargerStatus.Refusing => new(
                    Refused,
                    now,
                    $"{charger} refused setpoint {after.Issued}. {Consequence}",
                    session.FeederId,
                    session.Id
                ),
                _ => null,
            };
    }
}
