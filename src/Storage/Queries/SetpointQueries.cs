using Aggregator.Domain;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Storage;

/// <summary>A setpoint, and the plan that it came from if it came from one.</summary>
public sealed record PlannedSetpoint(SetpointRow Setpoint, PlanRow? Plan);

/// <summary>Reads what was sent to a session's charger.</summary>
public sealed class SetpointQueries(Database database)
{
    public async Task<DeliveryRow?> FindDeliveryAsync(string sessionId, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db.Set<DeliveryRow>()
            .AsNoTracking()
            .SingleOrDefaultAsync(row => row.SessionId == sessionId, cancellation);
    }

    /// <summary>Newest first.</summary>
    public async Task<List<PlannedSetpoint>> ListAsync(
        string sessionId,
        long beforeRevision,
        int count,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        return await db.Set<SetpointRow>()
            .AsNoTracking()
            .Where(setpoint => setpoint.SessionId == sessionId && setpoint.Revision < beforeRevision)
            .LeftJoin(
                db.Set<PlanRow>(),
                setpoint => setpoint.PlanId,
                plan => plan.Id,
                (setpoint, plan) => new { setpoint, plan }
            )
            .OrderByDescending(row => row.setpoint.Revision)
            .Take(count)
            .Select(row => new PlannedSetpoint(row.setpoint, row.plan))
            .ToListAsync(cancellation);
    }
}
