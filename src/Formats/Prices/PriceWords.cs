using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Prices;

/// <summary>How tables of prices name their columns.</summary>
internal static class PriceWords
{
    private const string NoDelivery = "updated created published publication modified intraday";
    private const string Hours = "hour hours he stunde hora ora heure uur godzina hodina";

    public static Vocabulary Start { get; } =
        new("start begin from von anfang fra van desde début", "utc gmt")
        {
            Never = $"{NoDelivery} end to bis until",
            SecondChoice = "local",
        };

    public static Vocabulary End { get; } =
        new("end ends ending ende endtime enddate to bis til till tot until hasta fin stop slut")
        {
            Never = NoDelivery,
            SecondChoice = "local",
        };

    /// <summary>The number of an hour or another period within its day.</summary>
    public static Vocabulary Period { get; } = new($"{Hours} hourending time period periodo periode interval mtu");

    public static Vocabulary Hour { get; } = new($"{Hours} hourending") { Never = "quarter half viertel" };

    /// <summary>The number or the minute of a period within its hour.</summary>
    public static Vocabulary Interval { get; } = new("interval period quarter qh viertelstunde kwadrans cuarto minute");

    /// <summary>ERCOT's mark on the second of the two hours that have one label.</summary>
    public static Vocabulary RepeatFlag { get; } = new("=dstflag =repeatedhourflag =repeathourflag");

    public static Vocabulary Price { get; } =
        new(
            "=pricepermwh",
            "dayahead entryperarea",
            "price preis prix pris spotpris prijs precio prezzo preço "
                + "hinta cena lmp lbmp rrp pun hoep rce =pcb spot mwh kwh tariff tarief",
            "value rate eur total cost"
        )
        {
            Never = "volume load demand consumption verbrauch generation exchange congestion loss losses",
            SecondChoice =
                "exc excl excluding net netto dkk sek nok pln czk huf bgn ron chf intraday export outgoing 60",
        };

    public static Vocabulary Area { get; } =
        new(
            "=area =zone =pricearea =biddingzone =deliveryarea =areacode =mapcode =geoname",
            "area zone region country settlementpoint node =name =settlementlocation =pricinglocation"
        )
        {
            Never = "time type",
        };

    public static Vocabulary Sequence { get; } = new("=sequence");

    public static Vocabulary Unit { get; } = new("=unit =units =einheit");

    public static bool IsKnown(string header) =>
        new[] { Start, End, Period, Price, Area, TimeSource.AnyDate }.Any(words => words.Score(header) > 0)
        || Vocabulary.Mentions(header, "timestamp unix");

    /// <summary>Whether the fields of a JSON object have a time and a price.</summary>
    public static bool IsRecord(IReadOnlyList<(string Name, string Value)> fields) =>
        fields.Any(field => Price.Score(field.Name) > 0)
        && fields.Any(field => TimeText.Parse(field.Value) is not null);
}
