using Aggregator.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Aggregator.Api;

/// <summary>Answers the routes that show sessions.</summary>
internal static class SessionEndpoints
{
    public static async Task<Results<Ok<SessionView>, ProblemHttpResult>> FindAsync(
        string id,
        HttpRequest request,
        SessionQueries sessions,
        [AsParameters] SessionViews views,
        CancellationToken cancellation
    )
    {
        var sessionId = PathId.Of(request, id);
        var found = await sessions.FindAsync(sessionId, cancellation);
        return views.Of(found) is [var view]
            ? TypedResults.Ok(view)
            : QueryRoutes.NotFound($"There is no session '{sessionId}'.");
    }

    public static async Task<Page<SessionView>> ListAsync(
        string? state,
        string? feederId,
        string? search,
        bool? atRisk,
        [AsParameters] PageRequest page,
        GridWatcher watcher,
        SessionQueries sessions,
        [AsParameters] SessionViews views,
        CancellationToken cancellation
    )
    {
        var filter = new SessionFilter(HasEnded(state), FeederIds: null, search);
        if (feederId is not null)
        {
            var grid = await watcher.ReadAsync(cancellation);
            filter = filter with { FeederIds = grid.AtAndBelow(feederId) };
        }

        if (atRisk is true)
        {
            var worstFirst = await sessions.ListAtRiskAsync(filter, page.Offset, page.RowsToRead, cancellation);
            return page.ByOffset(views.Of(worstFirst), view => view);
        }

        var byId = await sessions.ListByIdAsync(filter, page.After, page.RowsToRead, cancellation);
        return page.ByKey(views.Of(byId), view => view.SessionId, view => view);
    }

    private static bool? HasEnded(string? state) =>
        state switch
        {
            null => null,
            SessionView.Active => false,
            SessionView.Ended => true,
            _ => throw new BadQueryException("state", $"Must be '{SessionView.Active}' or '{SessionView.Ended}'."),
        };
}
