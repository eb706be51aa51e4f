using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Aggregator.Api;

/// <summary>Answers the routes that show chargers.</summary>
internal static class ChargerEndpoints
{
    public static async Task<Page<ChargerView>> ListAsync(
        bool? online,
        bool? retired,
        string? feederId,
        string? search,
        [AsParameters] PageRequest page,
        GridWatcher watcher,
        ChargerQueries chargers,
        CancellationToken cancellation
    )
    {
        var filter = new ChargerFilter(retired ?? false, online, FeederIds: null, search);
        if (feederId is not null)
        {
            var grid = await watcher.ReadAsync(cancellation);
            filter = filter with { FeederIds = grid.AtAndBelow(feederId) };
        }

        var entries = await chargers.ListByIdAsync(filter, page.After, page.RowsToRead, cancellation);
        return page.ByKey(entries, entry => entry.Charger.ChargerId, ChargerView.Of);
    }

    public static async Task<Results<Ok<ChargerView>, ProblemHttpResult>> FindAsync(
        string id,
        HttpRequest request,
        ChargerQueries chargers,
        CancellationToken cancellation
    )
    {
        var chargerId = PathId.Of(request, id);
        return await chargers.FindAsync(chargerId, cancellation) is { } entry
            ? TypedResults.Ok(ChargerView.Of(entry))
            : QueryRoutes.NotFound($"There is no charger '{chargerId}'.");
    }

    /// <summary>A charger that reports by messages has sessions without being registered.</summary>
    public static async Task<Results<Ok<SessionView>, ProblemHttpResult>> SessionAsync(
        string id,
        HttpRequest request,
        SessionQueries sessions,
        [AsParameters] SessionViews views,
        CancellationToken cancellation
    )
    {
        var chargerId = PathId.Of(request, id);
        var arrivedBy = views.Time.GetUtcNow() + Fallbacks.ArrivalMargin;
        return views.Of(await sessions.UnderWayAsync(chargerId, arrivedBy, cancellation)) is [var view]
            ? TypedResults.Ok(view)
            : QueryRoutes.NotFound($"No session is under way at a charger '{chargerId}'.");
    }
}
