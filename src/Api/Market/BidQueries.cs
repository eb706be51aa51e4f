using Aggregator.Contracts;
using Aggregator.Formats.Bids;
using Aggregator.Market;
using Aggregator.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Api;

public sealed record BidSummary(string Zone, string Kind, long Revision, DateTimeOffset BuiltAt, DateOnly? DeliveryDay);

public sealed record BidList(IReadOnlyList<BidSummary> Items);

public static class BidQueries
{
    public static async Task<BidList> ListAsync(Database database, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return new(
            await db.Set<BidRow>()
                .OrderBy(row => row.Zone)
                .ThenByDescending(row => row.Kind)
                .Select(row => new BidSummary(row.Zone, row.Kind, row.Revision, row.BuiltAt, row.DeliveryDay))
                .ToListAsync(cancellation)
        );
    }

    public static Task<IResult> LatestAsync(
        string? zone,
        string? kind,
        Database database,
        CancellationToken cancellation
    ) =>
        WithLatestAsync(
            zone,
            kind,
            database,
            row => TypedResults.Text(row.Json, "application/json; charset=utf-8"),
            cancellation
        );

    public static Task<IResult> ExportAsync(
        string? zone,
        string? kind,
        string? format,
        Database database,
        MarketSettings settings,
        CancellationToken cancellation
    )
    {
        Func<BidPublished, IResult> export = format switch
        {
            null or "csv" => bid => Csv(bid, BidCsv.WriteSlots, "bids.csv"),
            "curves-csv" => bid => Csv(bid, BidCsv.WriteCurves, "curves.csv"),
            "nordpool" => bid =>
                new NordPoolExport(bid, settings.NordPool, settings.Zone()).TryCreate(out var orders, out var refusal)
                    ? TypedResults.Ok(orders)
                    : TypedResults.Problem(refusal, statusCode: StatusCodes.Status422UnprocessableEntity),
            _ => throw new BadQueryException(nameof(format), "Must be 'csv', 'curves-csv' or 'nordpool'."),
        };
        return WithLatestAsync(zone, kind, database, row => export(row.ToMessage()), cancellation);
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
        Database database,
        Func<BidRow, IResult> answer,
        CancellationToken cancellation
    )
    {
        (zone, kind) = (
            string.IsNullOrEmpty(zone) ? Bidder.DefaultZone : zone,
            string.IsNullOrEmpty(kind) ? BidKinds.Rolling : kind
        );
        if (kind is not (BidKinds.Rolling or BidKinds.DayAhead))
        {
            throw new BadQueryException(nameof(kind), $"Must be '{BidKinds.Rolling}' or '{BidKinds.DayAhead}'.");
        }

        await using var db = database.Open();
        return
            await db.Set<BidRow>()
                .AsNoTracking()
                .SingleOrDefaultAsync(row => row.Zone == zone && row.Kind == kind, cancellation)
                is { } latest
            ? answer(latest)
            : QueryRoutes.NotFound($"There is no {kind} bid for zone '{zone}' yet.");
    }
}
