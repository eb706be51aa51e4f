using System.Text.Json;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Api;

public sealed record SetpointView(
    long Revision,
    DateTimeOffset IssuedAt,
    IReadOnlyList<PowerKwPeriod> Periods,
    string Reason
)
{
    public PlanOrigin? Plan { get; init; }

    public LimitOrigin? Limit { get; init; }
}

public sealed record PlanOrigin(long PlanId, string RootId, DateTimeOffset PlannedAt, long InputRevision);

/// <summary>The feeder above the car that had the least room. Without a limit id, its rating set the headroom.</summary>
public sealed record LimitOrigin(string FeederId)
{
    public string? LimitId { get; init; }

    public double? HeadroomKw { get; init; }
}

public static class SetpointQueries
{
    public static async Task<Results<Ok<SetpointIssued>, ProblemHttpResult>> LatestAsync(
        string id,
        HttpRequest request,
        Database database,
        CancellationToken cancellation
    )
    {
        var sessionId = PathId.Of(request, id);
        await using var db = database.Open();
        return
            await db.Set<DeliveryRow>()
                .AsNoTracking()
                .SingleOrDefaultAsync(row => row.SessionId == sessionId, cancellation)
                is { Issued: > 0 } delivery
            ? TypedResults.Ok(delivery.ToMessage())
            : QueryRoutes.NotFound($"No setpoint has been issued for the session '{sessionId}'.");
    }

    public static async Task<Page<SetpointView>> ListAsync(
        string id,
        [AsParameters] PageRequest page,
        Database database,
        CancellationToken cancellation
    )
    {
        var sessionId = PathId.Of(page.Request, id);
        var before = page.AfterNumber ?? long.MaxValue;
        await using var db = database.Open();
        var rows = await db.Set<SetpointRow>()
            .AsNoTracking()
            .Where(setpoint => setpoint.SessionId == sessionId && setpoint.Revision < before)
            .LeftJoin(
                db.Set<PlanRow>(),
                setpoint => setpoint.PlanId,
                plan => plan.Id,
                (setpoint, plan) => new { Setpoint = setpoint, Plan = plan }
            )
            .OrderByDescending(row => row.Setpoint.Revision)
            .Take(page.RowsToRead)
            .ToListAsync(cancellation);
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
