using Aggregator.Contracts;
using Aggregator.Formats.Bids;
using Aggregator.Market;
using Aggregator.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Aggregator.Api;

internal sealed record BidList(IReadOnlyList<BidSummary> Items);

/// <summary>Answers the routes that show and export bids.</summary>
internal static class BidEndpoints
{
    public static async Task<BidList> ListAsync(MarketQueries market, CancellationToken cancellation) =>
        new(await market.ListBidsAsync(cancellation));

    public static Task<IResult> LatestAsync(
        string? zone,
        string? kind,
        MarketQueries market,
        CancellationToken cancellation
    ) =>
        WithLatestAsync(
            zone,
            kind,
            market,
            row => TypedResults.Text(row.Json, "application/json; charset=utf-8"),
            cancellation
        );

    public static Task<IResult> ExportAsync(
        string? zone,
        string? kind,
        string? format,
        MarketQueries market,
        MarketSettings settings,
        CancellationToken cancellation
    )
    {
        Func<BidPublished, IResult> export = format switch
        {
            null or "csv" => bid => Csv(bid, BidCsv.WriteSlots, "bids.csv"),
            "curves-csv" => bid => Csv(bid, BidCsv.WriteCurves, "curves.csv"),
            "nordpool" => bid => NordPool(bid, settings),
            _ => throw new BadQueryException(nameof(format), "Must be 'csv', 'curves-csv' or 'nordpool'."),
        };
        return WithLatestAsync(zone, kind, market, row => export(row.ToMessage()), cancellation);
    }

    private static IResult NordPool(BidPublished bid, MarketSettings settings)
    {
        var export = new NordPoolExport(bid, settings.NordPool, settings.Zone());
        return export.TryCreate(out var orders, out var refusal)
            ? TypedResults.Ok(orders)
            : TypedResults.Problem(refusal, statusCode: StatusCodes.Status422UnprocessableEntity);
    }

    private static FileContentHttpResult Csv(BidPublished bid, Action<BidPublished, Stream> write, string name)
    {
        using var bytes = new MemoryStream();
        write(bid, bytes);
        return TypedResults.File(bytes.ToArray(), "text/csv; charset=utf-8", name);
    }

    private static async Task<IResult> WithLatestAsync(
        string? zone,
        string? kind,
        MarketQueries market,
        Func<BidRow, IResult> answer,
        CancellationToken cancellation
    )
    {
        zone = string.IsNullOrEmpty(zone) ? Bidder.DefaultZone : zone;
        kind = string.IsNullOrEmpty(kind) ? BidKinds.Rolling : kind;
        if (kind is not (BidKinds.Rolling or BidKinds.DayAhead))
        {
            throw new BadQueryException(nameof(kind), $"Must be '{BidKinds.Rolling}' or '{BidKinds.DayAhead}'.");
        }

        return await market.FindBidAsync(zone, kind, cancellation) is { } latest
            ? answer(latest)
            : QueryRoutes.NotFound($"There is no {kind} bid for zone '{zone}' yet.");
    }
}
