using Microsoft.AspNetCore.Http.HttpResults;

namespace Aggregator.Host.Queries;

/// <summary>The routes that read the service's state.</summary>
internal static class QueryRoutes
{
    public static IServiceCollection AddQueries(this IServiceCollection services) => services.AddSingleton<GridWatcher>();

    public static RouteGroupBuilder MapQueries(this IEndpointRouteBuilder routes)
    {
        var queries = routes.MapGroup("/v1").AddEndpointFilter(RefuseBadQueriesAsync);
        var sessions = queries.MapGroup("/sessions").WithTags("Sessions");
        sessions.MapGet("", SessionQueries.ListAsync).Lists("Sessions by id, or those at risk by their shortfall");
        sessions.MapGet("/{id}", SessionQueries.FindAsync).Finds("One session");
        sessions.MapGet("/{id}/setpoint", SetpointQueries.LatestAsync).Finds("A session's latest setpoint");
        sessions.MapGet("/{id}/setpoints", SetpointQueries.ListAsync).Lists("A session's setpoints, newest first, with the plan and limit behind each");

        var feeders = queries.MapGroup("/feeders").WithTags("Feeders");
        feeders.MapGet("", FeederQueries.ListAsync).Lists("Feeders by id, or by their use of headroom");
        feeders.MapGet("/{id}", FeederQueries.FindAsync).Finds("One feeder, with its limits, load and prices for the next 24 hours");

        var operations = queries.MapGroup("").WithTags("Operations");
        operations.MapGet("/overview", OverviewQuery.ReadAsync).WithSummary("The service's clock and the fleet's totals");
        operations.MapGet("/alerts", NoticeQueries.AlertsAsync).Lists("Alerts, newest first");
        operations.MapGet("/rejections", NoticeQueries.RejectionsAsync).Lists("Rejected messages, newest first");
        return queries;
    }

    public static ProblemHttpResult NotFound(string detail) => TypedResults.Problem(detail, statusCode: StatusCodes.Status404NotFound);

    private static void Lists(this RouteHandlerBuilder route, string summary) => route.WithSummary(summary).ProducesValidationProblem();

    private static void Finds(this RouteHandlerBuilder route, string summary) => route.WithSummary(summary).ProducesProblem(StatusCodes.Status404NotFound);

    public static async ValueTask<object?> RefuseBadQueriesAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        try
        {
            // PostgreSQL cannot even compare such text.
            if (context.HttpContext.Request.Query.FirstOrDefault(pair => pair.Value.ToString().Contains('\0')).Key is { } parameter)
            {
                throw new BadQueryException(parameter, "Must not hold the character U+0000.");
            }

            return await next(context);
        }
        catch (BadQueryException bad)
        {
            return TypedResults.ValidationProblem(new Dictionary<string, string[]> { [bad.Parameter] = [bad.Message] });
        }
    }
}
