using Microsoft.AspNetCore.Http;

namespace Aggregator.Gateways.Tests;

/// <summary>The Transparency Platform's API, which gives one document to whoever has the token.</summary>
internal sealed class LocalEntsoe : LocalServer
{
    public const string Token = "0f3a-secret+token";
    public const string Area = "10Y1001A1001A82H";

    public string Document { get; set; } = "";

    public int Status { get; set; } = 200;

    public static string Prices(params string[] series) =>
        $"""<Publication_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-3:publicationdocument:7:3"><type>A44</type>{string.Concat(series)}</Publication_MarketDocument>""";

    /// <param name="sequence">1 for the coupled auction, 2 for the earlier local one.</param>
    public static string Series(int? sequence, params string[] periods) =>
        $"""
            <TimeSeries>
              <in_Domain.mRID>{Area}</in_Domain.mRID><currency_Unit.name>EUR</currency_Unit.name><price_Measure_Unit.name>MWH</price_Measure_Unit.name>
              {Element(
                "classificationSequence_AttributeInstanceComponent.position",
                sequence
            )}<curveType>A03</curveType>{string.Concat(periods)}
            </TimeSeries>
            """;

    public static string Period(
        DateTimeOffset start,
        double hours,
        int minutes,
        params (int Position, double Price)[] points
    ) =>
        FormattableString.Invariant(
            $"""
            <Period>
              <timeInterval><start>{start.UtcDateTime:yyyy-MM-ddTHH:mmZ}</start><end>{start.UtcDateTime.AddHours(
                hours
            ):yyyy-MM-ddTHH:mmZ}</end></timeInterval>
              <resolution>PT{minutes}M</resolution>
              {string.Concat(
                points.Select(point =>
                    Element("Point", Element("position", point.Position) + Element("price.amount", point.Price))
                )
            )}
            </Period>
            """
        );

    public static string Acknowledgement(string text) =>
        $"<Acknowledgement_MarketDocument><Reason><code>999</code><text>{text}</text></Reason></Acknowledgement_MarketDocument>";

    protected override IResult Answer(HttpRequest request) =>
        request.Query["securityToken"] == Token
            ? Results.Text(Document, "text/xml", statusCode: Status)
            : Results.Unauthorized();

    private static string Element(string name, object value) =>
        value is null ? "" : FormattableString.Invariant($"<{name}>{value}</{name}>");
}
