using Aggregator.Domain;

namespace Aggregator.Storage;

/// <summary>
/// Deletes old setpoints and plans. A session's latest setpoint stays as long as the session, and so does the plan
/// behind it.
/// </summary>
public sealed class SetpointPruner : IPruner
{
    public async Task PruneAsync(AggregatorDb db, DateTimeOffset before, CancellationToken cancellation)
    {
        var deliveries = db.Set<DeliveryRow>();
        await db.Set<SetpointRow>()
            .Where(old =>
                old.IssuedAt < before
                && deliveries.Any(now => now.SessionId == old.SessionId && now.Issued > old.Revision)
            )
            .DeleteInStepsAsync(cancellation);

        var setpoints = db.Set<SetpointRow>();
        var schedules = db.Set<SessionPlanRow>();
        await db.Set<PlanRow>()
            .Where(plan =>
                plan.PlannedAt < before
                && !setpoints.Any(row => row.PlanId == plan.Id)
                && !schedules.Any(row => row.PlanId == plan.Id)
            )
            .DeleteInStepsAsync(cancellation);
    }
}
