using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Aggregator.Api;

public static class FeederEndpoints
{
    private static readonly TimeSpan Shown = TimeSpan.FromHours(24);

    /// <param name="roots">Keeps those without a registered parent.</param>
    public static async Task<Page<FeederView>> ListAsync(
        string? parentId,
        bool? roots,
        string? search,
        string? order,
        [AsParameters] PageRequest page,
        GridWatcher watcher,
        CancellationToken cancellation
    )
    {
        var grid = await watcher.ReadAsync(cancellation);
        var feeders = grid.Feeders.Where(feeder =>
            (parentId is null || feeder.ParentId == parentId)
            && (roots is not true || feeder.ParentId is null || grid.Find(feeder.ParentId) is null)
            && (search is null || feeder.FeederId.Contains(search, StringComparison.Ordinal))
        );
        return order switch
        {
            null or "id" => page.ByKey(
                [
                    .. feeders
                        .Where(feeder => string.CompareOrdinal(feeder.FeederId, page.After) > 0)
                        .Take(page.RowsToRead),
                ],
                feeder => feeder.FeederId,
                feeder => feeder
            ),
            "use" => page.ByOffset(
                [.. feeders.OrderByDescending(Urgency).Skip(page.Offset).Take(page.RowsToRead)],
                feeder => feeder
            ),
            _ => throw new BadQueryException("order", "Must be 'id' or 'use'."),
        };
    }

    public static async Task<Results<Ok<FeederDetail>, ProblemHttpResult>> FindAsync(
        string id,
        HttpRequest request,
        GridWatcher watcher,
        GridQueries queries,
        CancellationToken cancellation
    )
    {
        var feederId = PathId.Of(request, id);
        var grid = await watcher.ReadAsync(cancellation);
        if (grid.Find(feederId) is not var (view, feeder, cars))
        {
            return QueryRoutes.NotFound($"There is no feeder '{feederId}'.");
        }

        var limits = await queries.LimitsAsync(feederId, cancellation);
        var (start, end) = (grid.Now, grid.Now + Shown);
        var (prices, currency) = grid.Prices(view.Zone);
        return TypedResults.Ok(
            new FeederDetail(view)
            {
                Path = grid.Above(feederId),
                Limits =
                [
                    .. limits
                        .Select(limit => StillToHold(limit, start))
                        .Where(limit => limit.Periods.Count > 0)
                        .OrderBy(limit => limit.LimitId, StringComparer.Ordinal),
                ],
                Load =
                [
                    .. new FeederLoad(feeder, cars, start, end).Periods.Select(period => new LoadView(
                        period.Headroom.Start,
                        period.Headroom.End,
                        period.Cars.Kilowatts,
                        period.Headroom.BaseLoad.Kilowatts
                    )
                    {
                        MinKw = period.Headroom.Limit.Min?.Kilowatts,
                        MaxKw = period.Headroom.Limit.Max?.Kilowatts,
                    }),
                ],
                Prices =
                [
                    .. prices
                        .Where(price => price.End > start && price.Start < end)
                        .Select(price => new MarketPricePeriod
                        {
                            Start = price.Start,
                            End = price.End,
                            PricePerMwh = price.PerMwh,
                        }),
                ],
                Currency = currency,
            }
        );
    }

    private static (bool, int, double?, double?) Urgency(FeederView feeder) =>
        (feeder.IsOverLimit, feeder.SessionsAtRisk, feeder.UseNow, feeder.UseAhead);

    private static LimitView StillToHold(LimitRecord limit, DateTimeOffset now) =>
        new(
            limit.LimitId,
            limit.OccurredAt,
            [.. limit.Periods.Where(period => period.End is null || period.End > now)]
        );
}
