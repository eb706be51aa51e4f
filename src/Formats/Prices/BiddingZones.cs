namespace Aggregator.Formats.Prices;

/// <summary>
/// Knows that <c>AT</c>, <c>BZN|AT</c>, <c>Österreich</c> and <c>10YAT-APG------L</c> are one price area.
/// </summary>
internal static class BiddingZones
{
    private static readonly string[][] Names =
    [
        .. new[]
        {
            "DE-LU;DE;GER;Germany;Deutschland;Germany/Luxembourg;Deutschland/Luxemburg;10Y1001A1001A82H",
            "AT;Austria;Österreich;10YAT-APG------L",
            "BE;Belgium;Belgien;10YBE----------2",
            "FR;France;Frankreich;10YFR-RTE------C",
            "NL;Netherlands;Niederlande;10YNL----------L",
            "CH;Switzerland;Schweiz;10YCH-SWISSGRIDZ",
            "PL;Poland;Polen;10YPL-AREA-----S",
            "CZ;Czech Republic;Czechia;Tschechien;10YCZ-CEPS-----N",
            "HU;Hungary;Ungarn",
            "SI;Slovenia;Slowenien",
            "IT-North;NORD;Northern Italy;Italien (Nord)",
            "FI;Finland;10YFI-1--------U",
            "ES;Spain;España;10YES-REE------0",
            "DK1;Denmark 1;Dänemark 1;10YDK-1--------W",
            "DK2;Denmark 2;Dänemark 2;10YDK-2--------M",
            "NO1;Oslo;10YNO-1--------2",
            "NO2;Kr.sand;Norway 2;Norwegen 2;10YNO-2--------T",
            "NO3;Tr.heim;10YNO-3--------J",
            "NO4;Tromsø;10YNO-4--------9",
            "NO5;Bergen;10Y1001A1001A48H",
            "PT;Portugal;10YPT-REN------W",
            "GB;UK;10YGB----------A",
            "EE;Estonia;10Y1001A1001A39I",
            "LV;Latvia;10YLV-1001A00074",
            "LT;Lithuania;10YLT-1001A0008Q",
            "SE1;10Y1001A1001A44P",
            "SE2;10Y1001A1001A45N",
            "SE3;10Y1001A1001A46L",
            "SE4;Sweden 4;Schweden 4;10Y1001A1001A47J",
        }.Select(names => names.Split(';').Select(ColumnName.Key).ToArray()),
    ];

    /// <summary>
    /// Whether a cell or a header, such as <c>Österreich [€/MWh]</c> or <c>SE3 Price (EUR)</c>, names the area.
    /// </summary>
    public static bool Matches(string label, string area)
    {
        var name = label[(label.LastIndexOfAny(['|', '.']) + 1)..].Split('[')[0];
        string[] forms =
        [
            label,
            name,
            ColumnName.WithoutRemark(name),
            WithoutPriceWords(ColumnName.WithoutRemark(name)),
        ];
        var wanted = ColumnName.Key(area[(area.LastIndexOf('|') + 1)..]);
        return forms
            .Select(ColumnName.Key)
            .Intersect(Array.Find(Names, names => names.Contains(wanted)) ?? [wanted])
            .Any();
    }

    public static bool IsKnown(string label) => Names.Any(names => Matches(label, names[0]));

    /// <summary>
    /// False where a file has one area under a code that we have no name for, so that nothing speaks against the
    /// user's.
    /// </summary>
    public static bool CanJudge(IReadOnlyList<string> labels, string area) =>
        labels is not [var only] || IsKnown(only) || area.StartsWith("10Y", StringComparison.Ordinal);

    private static string WithoutPriceWords(string name) =>
        string.Concat(
            ColumnName
                .Words(name)
                .Where(word => word is not ("price" or "prices" or "day" or "ahead" or "eur" or "mwh" or "per"))
        );
}
