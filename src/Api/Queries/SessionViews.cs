using System.Security.Claims;
using Aggregator.Domain;
using Aggregator.Planning.Live;
using Aggregator.Storage;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Api;

/// <summary>Joins sessions with their plans, setpoints and preferences, as one caller may see them.</summary>
public sealed record SessionViews(ClaimsPrincipal Caller, LiveSettings Settings, TimeProvider Time)
{
    public async Task<List<SessionView>> OfAsync(
        AggregatorDb db,
        List<SessionRecord> records,
        CancellationToken cancellation
    )
    {
        var ids = records.ConvertAll(record => record.SessionId);
        var plans = await db.Set<SessionPlanRow>()
            .AsNoTracking()
            .Where(row => ids.Contains(row.SessionId))
            .ToDictionaryAsync(row => row.SessionId, cancellation);
        var deliveries = await db.Set<DeliveryRow>()
            .AsNoTracking()
            .Where(row => ids.Contains(row.SessionId))
            .ToDictionaryAsync(row => row.SessionId, cancellation);
        var preferences = await PreferenceQueries.LoadAsync(db, records, cancellation);
        var now = Time.GetUtcNow();
        return records.ConvertAll(record =>
        {
            var session = new TrackedSession(record)
            {
                Preferred = preferences.For(record, Settings.Zone()),
                Plan = plans.GetValueOrDefault(record.SessionId),
                Delivery = deliveries.GetValueOrDefault(record.SessionId),
            };
            var view = SessionView.Of(session, now);
            return Caller.MaySeeDrivers() ? view : view with { DriverId = null };
        });
    }
}
