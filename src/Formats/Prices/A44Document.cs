using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Aggregator.Domain;

namespace Aggregator.Formats.Prices;

/// <summary>ENTSO-E's document of day-ahead prices.</summary>
/// <param name="Prices">In order and without overlap. There may be gaps.</param>
/// <param name="Refusal">The reason given where the answer is an acknowledgement in place of prices.</param>
public sealed record A44Document(IReadOnlyList<PricePeriod> Prices, string? Currency, string? Refusal)
{
    private const int MostPositions = 1_000_000;

    public string? Area { get; init; }

    /// <param name="name">Stands for the document in messages.</param>
    /// <param name="area">The EIC code or the name of the area to take, where the document has several.</param>
    /// <exception cref="BadInputException">It is malformed, or another kind of document.</exception>
    public static A44Document Read(Stream xml, string name, string? area = null)
    {
        using var text = new StreamReader(xml, leaveOpen: true);
        return Read(text, name, area);
    }

    /// <inheritdoc cref="Read(Stream, string, string?)"/>
    public static A44Document Read(TextReader xml, string name, string? area = null)
    {
        try
        {
            using var reader = XmlReader.Create(xml, new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit });
            return Read(XElement.Load(reader, LoadOptions.SetLineInfo), area);
        }
        catch (XmlException exception)
        {
            int? line = exception.LineNumber > 0 ? exception.LineNumber : null;
            int? column = line is null ? null : exception.LinePosition;
            var problem = exception.Message.Replace($" Line {line}, position {column}.", "", StringComparison.Ordinal);
            throw new BadInputException([
                new FileFault(name, FileFault.Printable(problem)) { Line = line, Column = column },
            ]);
        }
    }

    private static A44Document Read(XElement root, string? area)
    {
        if (root.Name.LocalName == "Acknowledgement_MarketDocument")
        {
            var reasons = Children(root, "Reason")
                .Select(reason => $"{Text(reason, "text")} (code {Text(reason, "code")})");
            return new([], null, string.Join("; ", reasons));
        }

        if (root.Name.LocalName != "Publication_MarketDocument" || Text(root, "type") is not (null or "A44"))
        {
            throw Fault(root, "This is not an ENTSO-E price document (A44).");
        }

        // Intraday auctions (A07) share the document type with the day-ahead one.
        var all = Children(root, "TimeSeries").ToList();
        var dayAhead = all.FindAll(one => Text(one, "contract_MarketAgreement.type") is null or "A01");
        var series = OfArea(root, dayAhead.Count > 0 ? dayAhead : all, area);
        var currencies = series.Select(one => Text(one, "currency_Unit.name")).Distinct().ToList();
        if (currencies.Count > 1)
        {
            throw Fault(root, $"The prices are in several currencies: {string.Join(", ", currencies)}.");
        }

        // The main auction comes first, and within an auction the finer resolution.
        var periods = series
            .SelectMany(one => Children(one, "Period").Select(period => (Series: one, Period: period)))
            .OrderBy(pair => Sequence(pair.Series))
            .ThenBy(pair => Resolution(pair.Period));
        var prices = PriceLayers.Flatten(periods.Select(pair => Points(pair.Series, pair.Period)));
        return new(prices, currencies.FirstOrDefault(), null) { Area = series.Select(AreaOf).FirstOrDefault() };
    }

    private static List<XElement> OfArea(XElement root, List<XElement> series, string? area)
    {
        var areas = series.Select(AreaOf).Distinct().ToList();
        var chosen = area is null
            ? series
            : series.FindAll(one => BiddingZones.Matches(AreaOf(one), area) || !BiddingZones.CanJudge(areas, area));
        return chosen.Select(AreaOf).Distinct().Count() == Math.Min(areas.Count, 1)
            ? chosen
            : throw Fault(
                root,
                $"The document has prices for {string.Join(", ", areas)}. Choose one of these with --zone."
            );
    }

    private static List<PricePeriod> Points(XElement series, XElement period)
    {
        var interval = Child(period, "timeInterval");
        var start = Time(Child(interval, "start"));
        var end = Time(Child(interval, "end"));
        var step = Resolution(period);
        var count = (end - start) / step;
        if (count is < 1 or > MostPositions || count % 1 != 0)
        {
            throw Fault(interval, "The period is not a whole number of steps of its resolution.");
        }

        var factor = Units.Find(Text(series, "price_Measure_Unit.name") ?? "MWH", Quantity.Price)?.Factor
            ?? throw Fault(series, "The prices are not per MWh or kWh.");
        var given = new double?[(int)count];
        foreach (var point in Children(period, "Point"))
        {
            var position = Number(Child(point, "position"));
            if (position < 1 || position > count || position % 1 != 0)
            {
                throw Fault(point, "The position lies outside its period.");
            }

            given[(int)position - 1] = Number(Child(point, "price.amount")) * factor;
        }

        // Curve type A03 leaves out a position whose price repeats the one before. In A01 such a position is a gap.
        var repeats = Text(series, "curveType") != "A01";
        var isProvisional = Sequence(series) > 1;
        List<PricePeriod> prices = [];
        double? current = null;
        for (var index = 0; index < given.Length; index++)
        {
            current = given[index] ?? (repeats ? current : null);
            if (current is { } price)
            {
                prices.Add(new(start + (step * index), start + (step * (index + 1)), price, isProvisional));
            }
        }

        return prices;
    }

    private static string AreaOf(XElement series) => Text(series, "in_Domain.mRID") ?? "";

    private static double Sequence(XElement series) =>
        Children(series, "classificationSequence_AttributeInstanceComponent.position").Select(Number).FirstOrDefault(1);

    private static TimeSpan Resolution(XElement period)
    {
        var element = Child(period, "resolution");
        try
        {
            var step = XmlConvert.ToTimeSpan(element.Value);
            return step >= TimeSpan.FromMinutes(1)
                ? step
                : throw Fault(element, "The resolution is less than a minute.");
        }
        catch (Exception exception) when (exception is FormatException or OverflowException)
        {
            throw Fault(element, $"{FileFault.Quote(element.Value)} is not a resolution such as PT15M.");
        }
    }

    private static DateTimeOffset Time(XElement element) =>
        TimeText.Parse(element.Value) is { } text
        && text.Clock(DateOrder.Ymd) is { } clock
        && TimeZones.OffsetOf(text.Zone) is { } offset
            ? Moment.At(clock, offset).First
            : throw Fault(element, $"{FileFault.Quote(element.Value)} is not a time with an offset.");

    private static double Number(XElement element) =>
        double.TryParse(element.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && Math.Abs(number) < 1e9
            ? number
            : throw Fault(element, $"{FileFault.Quote(element.Value)} is not a number.");

    // The namespace changes with each version of the schema, so only local names are compared.
    private static IEnumerable<XElement> Children(XElement parent, string name) =>
        parent.Elements().Where(e => e.Name.LocalName == name);

    private static XElement Child(XElement parent, string name) =>
        Children(parent, name).FirstOrDefault() ?? throw Fault(parent, $"<{parent.Name.LocalName}> has no <{name}>.");

    private static string? Text(XElement parent, string name) => Children(parent, name).FirstOrDefault()?.Value.Trim();

    private static XmlException Fault(IXmlLineInfo place, string problem) =>
        new(problem, null, place.LineNumber, place.LinePosition);
}
