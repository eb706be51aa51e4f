using System.Text.Json;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Aggregator.Api;

internal sealed record SetpointView(
    long Revision,
    DateTimeOffset IssuedAt,
    IReadOnlyList<PowerKwPeriod> Periods,
    string Reason
)
{
    public PlanOrigin? Plan { get; init; }

    public LimitOrigin? Limit { get; init; }
}

internal sealed record PlanOrigin(long PlanId, string RootId, DateTimeOffset PlannedAt, long InputRevision);

/// <summary>
/// The feeder above the car that had the least headroom. Without a limit id, its rating set the headroom.
/// </summary>
internal sealed record LimitOrigin(string FeederId)
{
    public string? LimitId { get; init; }

    public double? HeadroomKw { get; init; }
}

/// <summary>Answers the routes that show a session's setpoints.</summary>
internal static class SetpointEndpoints
{
    public static async Task<Results<Ok<SetpointIssued>, ProblemHttpResult>> LatestAsync(
        string id,
        HttpRequest request,
        SetpointQueries setpoints,
        CancellationToken cancellation
    )
    {
        var sessionId = PathId.Of(request, id);
        var delivery = await setpoints.FindDeliveryAsync(sessionId, cancellation);
        return delivery is { Issued: > 0 }
            ? TypedResults.Ok(delivery.ToMessage())
            : QueryRoutes.NotFound($"No setpoint has been issued for the session '{sessionId}'.");
    }

    public static async Task<Page<SetpointView>> ListAsync(
        string id,
        [AsParameters] PageRequest page,
        SetpointQueries setpoints,
        CancellationToken cancellation
    )
    {
        var sessionId = PathId.Of(page.Request, id);
        var rows = await setpoints.ListAsync(sessionId, page.Before, page.RowsToRead, cancellation);
        return page.ByKey(rows, row => row.Setpoint.Revision, row => View(row.Setpoint, row.Plan));
    }

    private static SetpointView View(SetpointRow setpoint, PlanRow? plan) =>
        new(
            setpoint.Revision,
            setpoint.IssuedAt,
            setpoint.ToMessage().Periods,
            JsonNamingPolicy.KebabCaseLower.ConvertName(setpoint.Reason.ToString())
        )
        {
            Plan = plan is null ? null : new(plan.Id, plan.RootId, plan.PlannedAt, plan.InputRevision),
            Limit = setpoint.LimitFeederId is { } feederId
                ? new(feederId) { LimitId = setpoint.LimitId, HeadroomKw = setpoint.Headroom?.Kilowatts }
                : null,
        };
}
