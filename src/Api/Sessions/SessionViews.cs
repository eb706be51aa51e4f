using System.Security.Claims;
using Aggregator.Domain;

namespace Aggregator.Api;

/// <summary>Shows stored sessions as one caller may see them.</summary>
internal sealed record SessionViews(ClaimsPrincipal Caller, TimeProvider Time)
{
    public List<SessionView> Of(List<LiveSession> sessions)
    {
        var now = Time.GetUtcNow();
        return sessions.ConvertAll(session =>
        {
            var view = SessionView.Of(session, now);
            return Caller.MaySeeDrivers() ? view : view with { DriverId = null };
        });
    }
}
