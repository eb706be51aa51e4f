using Aggregator.Contracts;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Aggregator.Api;

/// <summary>The market team's routes. None of them changes anything.</summary>
public static class MarketRoutes
{
    public static RouteGroupBuilder MapMarketRoutes(this IEndpointRouteBuilder routes)
    {
        var market = routes.MapGroup("/v1").WithTags("Market").AddEndpointFilter(BadQueryFilter.RefuseAsync);
        market.MapGet("/bids", BidEndpoints.ListAsync).WithSummary("The zones and kinds that have a bid");
        market
            .MapGet("/bids/latest", BidEndpoints.LatestAsync)
            .Answers("The latest bid of a zone and kind")
            .Produces<BidPublished>();
        market
            .MapGet("/bids/latest/export", BidEndpoints.ExportAsync)
            .Answers("The latest bid as csv, curves-csv or nordpool")
            .Produces<string>(contentType: "text/csv")
            .ProducesProblem(StatusCodes.Status422UnprocessableEntity);
        market
            .MapGet("/positions", PositionEndpoint.ReadAsync)
            .Answers("A zone's bought and delivered energy in each quarter hour");
        market
            .MapGet("/feeders/{id}/flexibility", EnvelopeAsync)
            .Answers("An outer bound on what the cars below a feeder can do");
        market
            .MapPost("/flexibility/check", CheckAsync)
            .Answers("Whether the fleet can deliver a profile, and if not, why")
            .Accepts<ProfileQuestion>("application/json")
            .Produces<CheckAnswer>();
        return market;
    }

    public static ProblemHttpResult NoZone(string zone) => QueryRoutes.NotFound($"No feeder lies in zone '{zone}'.");

    private static RouteHandlerBuilder Answers(this RouteHandlerBuilder route, string summary) =>
        route.WithSummary(summary).ProducesValidationProblem().ProducesProblem(StatusCodes.Status404NotFound);

    private static Task<Results<Ok<FlexibilityView>, ProblemHttpResult>> EnvelopeAsync(
        string id,
        HttpRequest request,
        FlexibilityQueries queries,
        CancellationToken cancellation
    ) => queries.EnvelopeAsync(PathId.Of(request, id), cancellation);

    private static async Task<IResult> CheckAsync(
        HttpRequest request,
        FlexibilityQueries queries,
        TimeProvider time,
        CancellationToken cancellation
    )
    {
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body, cancellation);
        var (question, errors) = ProfileQuestion.Read(body.ToArray(), time.GetUtcNow());
        return errors.Count > 0
            ? TypedResults.ValidationProblem(errors.ToDictionary(error => error.Field, error => new[] { error.Reason }))
            : await queries.CheckAsync(question, cancellation);
    }
}
