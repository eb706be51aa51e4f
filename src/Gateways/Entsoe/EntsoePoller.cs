using System.Globalization;
using System.Net;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Formats.Prices;
using Aggregator.Gateways.Polling;
using Microsoft.AspNetCore.Http.Extensions;

namespace Aggregator.Gateways.Entsoe;

internal sealed record EntsoeState
{
    public string? PricesMark { get; init; }
}

/// <summary>
/// Fetches one zone's day-ahead prices. Whatever goes wrong, the stored prices stay and the planner estimates the rest.
/// </summary>
internal sealed class EntsoePoller(string zone, EntsoeSettings settings, PollServices services)
    : Poller<EntsoeState>($"entsoe:{zone}", settings.PollInterval, services)
{
    public const string UnavailableAlert = PriceAlerts.Unavailable;
    public const string ProvisionalAlert = "prices-provisional";

    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    // The newest price wins, so a provisional one is dated before any real one can have been, and replaces none.
    private static readonly TimeSpan ProvisionalAge = TimeSpan.FromDays(365);

    // The platform can take a minute and a half over a valid answer.
    private static readonly TimeSpan AnswerWithin = TimeSpan.FromMinutes(2);

    private readonly HttpClient _http = OutsideHttp.Create(settings.PollInterval, AnswerWithin, services.Time);

    public override void Dispose()
    {
        _http.Dispose();
        base.Dispose();
    }

    protected override async Task<EntsoeState> PollAsync(
        EntsoeState state,
        DateTimeOffset now,
        TimeSpan idle,
        CancellationToken cancellation
    )
    {
        A44Document document;
        try
        {
            document = await FetchAsync(now, cancellation);
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            await ReportAsync(OutsideHttp.Describe(failure), cancellation);
            return state;
        }

        if (document.Prices.Count == 0)
        {
            await ReportAsync(document.Refusal ?? "The document is empty.", cancellation);
            return state;
        }

        var mark = await PublishIfChangedAsync([.. ToMessages(document, now)], state.PricesMark, cancellation);
        var provisional = document.Prices.Where(price => price.IsEstimate).ToList();
        if (mark != state.PricesMark && provisional.Count > 0)
        {
            var detail = string.Create(
                CultureInfo.InvariantCulture,
                $"Zone {zone} has provisional prices from {provisional[0].Start:u} to {provisional[^1].End:u}, "
                    + $"of a secondary auction. The main auction's will replace them."
            );
            await Services.Alerts.RaiseAsync(ProvisionalAlert, detail, feederId: null, sessionId: null, cancellation);
        }

        return new() { PricesMark = mark };
    }

    private static string Stamp(DateTimeOffset time) => time.ToString("yyyyMMddHHmm", CultureInfo.InvariantCulture);

    private IEnumerable<PricesPublished> ToMessages(A44Document document, DateTimeOffset now) =>
        document.Prices.GroupBy(
            price => price.IsEstimate,
            (isProvisional, prices) =>
                new PricesPublished
                {
                    OccurredAt = isProvisional ? now - ProvisionalAge : now,
                    Zone = zone,
                    Currency = document.Currency,
                    Periods =
                    [
                        .. prices.Select(price => new MarketPricePeriod
                        {
                            Start = price.Start,
                            End = price.End,
                            PricePerMwh = price.PerMwh,
                        }),
                    ],
                }
        );

    private async Task<A44Document> FetchAsync(DateTimeOffset now, CancellationToken cancellation)
    {
        // Market days begin at different hours, so the request reaches well past both ends of today and tomorrow.
        var area = settings.Zones[zone];
        var query = new QueryBuilder
        {
            { "documentType", "A44" },
            { "in_Domain", area },
            { "out_Domain", area },
            { "periodStart", Stamp(now.Floor(Day) - Day) },
            { "periodEnd", Stamp(now.Floor(Day) + (3 * Day)) },
            { "securityToken", settings.Token ?? "" },
        };
        using var response = await _http.GetAsync(
            new UriBuilder(settings.Url) { Query = query.ToString() }.Uri,
            cancellation
        );
        if (response.StatusCode is not (HttpStatusCode.OK or HttpStatusCode.BadRequest))
        {
            var hint = response.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden
                ? " Check Entsoe:Token."
                : "";
            throw new BadAnswerException($"The server answered {(int)response.StatusCode}.{hint}");
        }

        // "No data" is an acknowledgement document, which may come with either status.
        return A44Document.Read(await response.Content.ReadAsStreamAsync(cancellation), "The answer", area);
    }

    private async Task ReportAsync(string reason, CancellationToken cancellation)
    {
        // A server may quote the request in its answer.
        var token = settings.Token ?? "";
        reason = reason
            .Replace(token, "(token)", StringComparison.OrdinalIgnoreCase)
            .Replace(Uri.EscapeDataString(token), "(token)", StringComparison.OrdinalIgnoreCase);
        var detail = $"ENTSO-E gave no prices for zone {zone}. {reason[..Math.Min(reason.Length, 500)]}";
        Services.Log.SourceFailed(detail);
        await Services.Alerts.RaiseAsync(UnavailableAlert, detail, feederId: null, sessionId: null, cancellation);
    }
}
