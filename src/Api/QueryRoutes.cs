using Microsoft.AspNetCore.Http.HttpResults;

namespace Aggregator.Api;

/// <summary>The routes that read the service's state.</summary>
internal static class QueryRoutes
{
    public static RouteGroupBuilder MapQueries(this IEndpointRouteBuilder routes)
    {
        var queries = routes.MapGroup("/v1").AddEndpointFilter(BadQueryFilter.RefuseAsync);
        var sessions = queries.MapGroup("/sessions").WithTags("Sessions");
        sessions.MapGet("", SessionEndpoints.ListAsync).Lists("Sessions by id, or those at risk by their shortfall");
        sessions.MapGet("/{id}", SessionEndpoints.FindAsync).Finds("One session");
        sessions.MapGet("/{id}/setpoint", SetpointEndpoints.LatestAsync).Finds("A session's latest setpoint");
        sessions
            .MapGet("/{id}/setpoints", SetpointEndpoints.ListAsync)
            .Lists("A session's setpoints, newest first, with the plan and limit behind each");

        var feeders = queries.MapGroup("/feeders").WithTags("Feeders");
        feeders.MapGet("", FeederEndpoints.ListAsync).Lists("Feeders by id, or by their use of headroom");
        feeders
            .MapGet("/{id}", FeederEndpoints.FindAsync)
            .Finds("One feeder, with its limits, load and prices for the next 24 hours");

        var chargers = queries.MapGroup("/chargers").WithTags("Chargers");
        chargers.MapGet("", ChargerEndpoints.ListAsync).Lists("Chargers by id, with their status and last contact");
        chargers.MapGet("/{id}", ChargerEndpoints.FindAsync).Finds("One charger");
        chargers.MapGet("/{id}/session", ChargerEndpoints.SessionAsync).Finds("The session under way at a charger");

        var operations = queries.MapGroup("").WithTags("Operations");
        operations
            .MapGet("/overview", OverviewEndpoint.ReadAsync)
            .WithSummary("The service's clock and the fleet's totals");
        operations.MapGet("/alerts", NoticeEndpoints.AlertsAsync).Lists("Alerts, newest first");
        operations.MapGet("/rejections", NoticeEndpoints.RejectionsAsync).Lists("Rejected messages, newest first");
        return queries;
    }

    public static ProblemHttpResult NotFound(string detail) =>
        TypedResults.Problem(detail, statusCode: StatusCodes.Status404NotFound);

    private static void Lists(this RouteHandlerBuilder route, string summary) =>
        route.WithSummary(summary).ProducesValidationProblem();

    private static void Finds(this RouteHandlerBuilder route, string summary) =>
        route.WithSummary(summary).ProducesProblem(StatusCodes.Status404NotFound);
}
