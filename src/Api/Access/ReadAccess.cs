using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.AspNetCore.Authorization;

namespace Aggregator.Api;

internal static class ReadAccess
{
    private const string OneSession = "/v1/sessions/{id}";

    /// <summary>
    /// Any role may read anything, but a charger key only single sessions, and if it is tied to a charger only that
    /// one's.
    /// </summary>
    public static async Task<bool> AllowsAsync(AuthorizationHandlerContext check)
    {
        if (!check.User.Is(KeyRole.Charger))
        {
            return true;
        }

        if (check.Resource is not HttpContext context || SessionIdOf(context) is not { } sessionId)
        {
            return false;
        }

        if (check.User.ChargerId() is not { } own)
        {
            return true;
        }

        // An unknown session passes, to be answered with 404.
        var sessions = context.RequestServices.GetRequiredService<SessionQueries>();
        return !await sessions.IsAtOtherChargerAsync(sessionId, own, context.RequestAborted);
    }

    /// <summary>Null unless the request is for one session, or for its latest setpoint.</summary>
    private static string? SessionIdOf(HttpContext context)
    {
        var route = (context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText;
        if (route is not (OneSession or $"{OneSession}/setpoint"))
        {
            return null;
        }

        return context.GetRouteValue("id") is string routeValue ? PathId.Of(context.Request, routeValue) : null;
    }
}
