using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Aggregator.Api;

/// <summary>Answers the routes that show feeders.</summary>
internal static class FeederEndpoints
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
        switch (order)
        {
            case null or "id":
                var later = feeders.Where(feeder => string.CompareOrdinal(feeder.FeederId, page.After) > 0);
                return page.ByKey([.. later.Take(page.RowsToRead)], feeder => feeder.FeederId, feeder => feeder);
            case "use":
                var ranked = MostUrgentFirst(feeders).Skip(page.Offset);
                return page.ByOffset([.. ranked.Take(page.RowsToRead)], feeder => feeder);
            default:
                throw new BadQueryException("order", "Must be 'id' or 'use'.");
        }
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
        if (grid.Find(feederId) is not { } found)
        {
            return QueryRoutes.NotFound($"There is no feeder '{feederId}'.");
        }

        var start = grid.Now;
        var end = start + Shown;
        var storedLimits = await queries.LimitsAsync(feederId, cancellation);
        var limits = storedLimits.Select(limit => StillToHold(limit, start)).Where(limit => limit.Periods.Count > 0);
        var load = new FeederLoad(found.Feeder, found.Cars, start, end);
        var prices = grid.Prices(found.View.Zone);
        var detail = new FeederDetail(found.View)
        {
            Path = grid.Above(feederId),
            Limits = [.. limits.OrderBy(limit => limit.LimitId, StringComparer.Ordinal)],
            Load = [.. load.Periods.Select(ViewOf)],
            Prices = [.. prices.Periods.Where(price => price.End > start && price.Start < end).Select(ViewOf)],
            Currency = prices.Currency,
        };
        return TypedResults.Ok(detail);
    }

    private static IEnumerable<FeederView> MostUrgentFirst(IEnumerable<FeederView> feeders) =>
        feeders
            .OrderByDescending(feeder => feeder.IsOverLimit)
            .ThenByDescending(feeder => feeder.SessionsAtRisk)
            .ThenByDescending(feeder => feeder.UseNow)
            .ThenByDescending(feeder => feeder.UseAhead);

    private static LoadView ViewOf(LoadPeriod period) =>
        new(period.Headroom.Start, period.Headroom.End, period.Cars.Kilowatts, period.Headroom.BaseLoad.Kilowatts)
        {
            MinKw = period.Headroom.Limit.Min?.Kilowatts,
            MaxKw = period.Headroom.Limit.Max?.Kilowatts,
        };

    private static MarketPricePeriod ViewOf(PricePeriod price) =>
        new()
        {
            Start = price.Start,
            End = price.End,
            PricePerMwh = price.PerMwh,
        };

    private static LimitView StillToHold(LimitRecord limit, DateTimeOffset now) =>
        new(
            limit.LimitId,
            limit.OccurredAt,
            [.. limit.Periods.Where(period => period.End is null || period.End > now)]
        );
}
