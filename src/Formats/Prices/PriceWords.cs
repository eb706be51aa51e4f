using Aggregator.Formats.Importing;

namespace Aggregator.Formats.Prices;

/// <summary>How tables of prices name their columns.</summary>
internal static class PriceWords
{
    private const string NoDelivery = "updated created published modified intraday";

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
    public static Vocabulary Period { get; } =
        new("hour hours he stunde hora ora heure uur godzina time period periodo periode interval mtu");

    public static Vocabulary Price { get; } =
        new(
            "=pricepermwh",
            "dayahead entryperarea",
            "price preis prix pris spotpris prijs precio prezzo preço "
                + "hinta cena lmp lbmp rrp pun spot mwh kwh tariff tarief",
            "value rate eur total cost"
        )
        {
            Never = "volume load demand consumption verbrauch generation exchange congestion loss losses",
            SecondChoice = "exc excl excluding net netto dkk sek nok pln czk huf bgn ron chf intraday export outgoing",
        };

    public static Vocabulary Area { get; } =
        new(
            "=area =zone =pricearea =biddingzone =deliveryarea =areacode =mapcode",
            "area zone region country settlementpoint node =name"
        )
        {
            Never = "time type",
        };

    public static Vocabulary Sequence { get; } = new("=sequence");

    public static Vocabulary Unit { get; } = new("=unit =units =einheit");

    public static bool IsKnown(string header) =>
        new[] { Start, End, Period, Price, Area, TimeSource.AnyDate }.Any(words => words.Score(header) > 0)
        || Vocabulary.Mentions(header, "timestamp unix");
}
