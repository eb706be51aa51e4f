using System.ComponentModel;
using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Http.Metadata;

namespace Aggregator.Api;

/// <summary>The routes that read the service's state.</summary>
public static class QueryRoutes
{
    public static RouteGroupBuilder MapQueries(this IEndpointRouteBuilder routes)
    {
        var queries = routes.MapGroup("/v1").AddEndpointFilter(RefuseBadQueriesAsync);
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

    public static async ValueTask<object?> RefuseBadQueriesAsync(
        EndpointFilterInvocationContext context,
        EndpointFilterDelegate next
    )
    {
        try
        {
            CheckForm(context.HttpContext);
            return await next(context);
        }
        catch (BadQueryException bad)
        {
            return TypedResults.ValidationProblem(new Dictionary<string, string[]> { [bad.Parameter] = [bad.Message] });
        }
    }

    private static void CheckForm(HttpContext context)
    {
        // The framework has noticed a value of the wrong type by now, but would not say which.
        var isUnbound = context.Response.StatusCode == StatusCodes.Status400BadRequest;
        foreach (var parameter in context.GetEndpoint()?.Metadata.GetOrderedMetadata<IParameterBindingMetadata>() ?? [])
        {
            var name = JsonNamingPolicy.CamelCase.ConvertName(parameter.Name);
            if (!context.Request.Query.TryGetValue(name, out var values))
            {
                continue;
            }

            // PostgreSQL cannot even compare such text.
            var text = values.ToString();
            if (text.Contains('\0'))
            {
                throw new BadQueryException(name, "Must not hold the character U+0000.");
            }

            if (
                isUnbound
                && (
                    text.Length == 0
                    || !TypeDescriptor.GetConverter(parameter.ParameterInfo.ParameterType).IsValid(text)
                )
            )
            {
                throw new BadQueryException(
                    name,
                    $"'{text}' is not a value that it takes. /openapi/v1.json gives its type."
                );
            }
        }
    }
}
