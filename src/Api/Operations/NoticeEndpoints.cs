using Aggregator.Contracts;
using Aggregator.Storage;

namespace Aggregator.Api;

internal sealed record RejectionView(
    string Name,
    DateTimeOffset RejectedAt,
    IReadOnlyList<FieldError> Errors,
    string Body
);

/// <summary>Answers the routes that list alerts and rejected messages.</summary>
internal static class NoticeEndpoints
{
    public static async Task<Page<AlertRaised>> AlertsAsync(
        string? kind,
        [AsParameters] PageRequest page,
        NoticeQueries notices,
        CancellationToken cancellation
    )
    {
        var rows = await notices.AlertsAsync(kind, page.Before, page.RowsToRead, cancellation);
        return page.ByKey(rows, alert => alert.Id, alert => alert.ToMessage());
    }

    public static async Task<Page<RejectionView>> RejectionsAsync(
        [AsParameters] PageRequest page,
        NoticeQueries notices,
        CancellationToken cancellation
    )
    {
        var rows = await notices.RejectionsAsync(page.Before, page.RowsToRead, cancellation);
        return page.ByKey(
            rows,
            row => row.Id,
            row => new RejectionView(row.Name, row.RejectedAt, row.Errors, row.Body)
        );
    }
}
