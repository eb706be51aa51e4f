using Aggregator.Storage;
using Microsoft.AspNetCore.Authorization;

namespace Aggregator.Api;

internal static class ReadAccess
{
    private const string OneSession = "/v1/sessions/{id}";
    private const string OneCharger = "/v1/chargers/{id}";

    /// <summary>
    /// Any role may read anything, but a charger key only single sessions and chargers, and if it is tied to a charger
    /// only its own.
    /// </summary>
    public static async Task<bool> AllowsAsync(AuthorizationHandlerContext check)
    {
        if (!check.User.Is(KeyRole.Charger))
        {
            return true;
        }

        if (check.Resource is not HttpContext context || context.GetRouteValue("id") is not string routeValue)
        {
            return false;
        }

        var id = PathId.Of(context.Request, routeValue);
        var own = check.User.ChargerId();
        switch ((context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText)
        {
            case OneCharger or $"{OneCharger}/session":
                return own is null || own == id;
            case OneSession or $"{OneSession}/setpoint":
                // An unknown session passes, to be answered with 404.
                var sessions = context.RequestServices.GetRequiredService<SessionQueries>();
                return own is null || !await sessions.IsAtOtherChargerAsync(id, own, context.RequestAborted);
            default:
                return false;
        }
    }
}
