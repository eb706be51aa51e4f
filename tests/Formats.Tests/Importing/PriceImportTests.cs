using System.Text;
using Aggregator.Formats.Importing;
using Aggregator.Formats.Prices;

namespace Aggregator.Formats.Tests;

public class PriceImportTests
{
    private static readonly ImportOptions Austria = new()
    {
        Zone = "AT",
        Reading = new() { TimeZone = TimeZones.Find("Europe/Vienna") },
    };
    private static readonly DateTimeOffset Midnight = Street.Time("2026-01-15T23:00Z");

    public static TheoryData<string> Layouts => [.. Samples.Prices];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_usual_layout_is_recognised(string export) =>
        Assert.Equal([(0, 60, 80.5), (60, 120, -3)], Minutes(Import(export)));

    [Fact]
    public void A_missing_row_is_a_gap_but_a_change_of_step_is_none()
    {
        int[] minutes = [0, 60, 120, 240, 300, 360, 420, 435, 450, 465];

        var import = Import(
            "time,price\n" + string.Concat(minutes.Select(m => $"{Midnight.AddMinutes(m).ToUnixTimeSeconds()},50\n"))
        );

        Assert.Equal([(Midnight.AddHours(3), Midnight.AddHours(4))], import.Gaps);
        Assert.Equal(Midnight.AddHours(8), import.Prices[^1].End);
    }

    [Fact]
    public void Numbered_hours_run_to_25_when_the_clocks_go_back()
    {
        var import = Import(
            "Fecha;Hora;Precio\n" + string.Concat(Enumerable.Range(1, 25).Select(hour => $"25/10/2026;{hour};{hour}\n"))
        );

        Assert.Equal(
            (Street.Time("2026-10-24T22:00Z"), Street.Time("2026-10-25T23:00Z")),
            (import.Prices[0].Start, import.Prices[^1].End)
        );
        Assert.Empty(import.Gaps);
    }

    [Fact]
    public void A_row_for_each_day_may_have_two_third_hours()
    {
        string[] hours = ["1", "2", "3A", "3B", .. Enumerable.Range(4, 21).Select(hour => $"{hour}")];
        var prices = string.Join(',', Enumerable.Range(10, 25));

        var import = Import(
            $"Delivery day,Hour {string.Join(",Hour ", hours)}\n25/10/2026,{prices}\n24/10/2026,{prices.Replace("13", "")}"
        );

        Assert.Empty(import.Gaps);
        Assert.Equal(
            Enumerable.Range(10, 25).Select(price => (double)price),
            import.Prices.Skip(24).Select(price => price.PerMwh)
        );
    }

    [Fact]
    public void Numbered_periods_may_change_from_hours_to_quarter_hours()
    {
        static string Rows(int day, int count) =>
            string.Concat(Enumerable.Range(1, count).Select(period => $"2026;01;{day};{period};7.5;{period};\n"));

        var import = Import($"MARGINALPDBC;\n{Rows(16, 24)}{Rows(17, 96)}*", new() { Zone = "ES" });

        Assert.Equal([(1380, 1440, 24), (1440, 1455, 1)], Minutes(import).Skip(23).Take(2));
        Assert.Equal(Midnight.AddDays(2), import.Prices[^1].End);
    }

    [Theory]
    [InlineData("50,-,-,-,60,-,-,-", 0)]
    [InlineData("50,-,-,-,60,61,62,63", 1)]
    public void Hourly_prices_listed_by_the_quarter_hour_hold_for_their_hour(string prices, int gaps)
    {
        var rows = prices
            .Split(',')
            .Select((price, quarter) => $"{Midnight.AddMinutes(15 * quarter).ToUnixTimeSeconds()},{price}\n");

        var import = Import("time,price\n" + string.Concat(rows));

        Assert.Equal((gaps, Midnight.AddHours(2)), (import.Gaps.Count(), import.Prices[^1].End));
    }

    [Fact]
    public void Sheets_with_the_same_header_are_one_table()
    {
        object[][] Sheet(int hour, double price) =>
            [
                ["Prices in EUR/MWh"],
                ["time", "price"],
                [new DateTime(2026, 1, 16, hour, 0, 0), price],
            ];

        Assert.Equal(
            [(0, 60, 80.5), (60, 120, -3)],
            Minutes(PriceImport.Read(Xlsx.Of(Sheet(0, 80.5), Sheet(1, -3)), "export", Austria))
        );
    }

    [Fact]
    public void A_document_is_read_in_the_encoding_that_it_declares()
    {
        var xml =
            "<?xml version='1.0' encoding='GBK'?><!-- 电价文件 -->" + Samples.A44(Samples.Series("PT60M", 1, (1, 5)));

        Assert.Equal(2, PriceImport.Read(TextDecoder.Find("gbk").GetBytes(xml), "export", Austria).Prices.Count);
    }

    [Theory]
    [InlineData("<html><body><table></table></body></html>", null, "save it as xlsx or CSV")]
    [InlineData("time,AT,NL\n2026-01-16 00:00Z,1,2\n2026-01-16 01:00Z,1,2", null, "--zone")]
    [InlineData("time,AT,NL\n2026-01-16 00:00Z,1,2\n2026-01-16 01:00Z,1,2", "FI", "\"AT\", \"NL\"")]
    [InlineData("time,area,price\n2026-01-16 00:00Z,AT,50\n2026-01-16 01:00Z,AT,50", "FI", "--zone")]
    [InlineData("time,buy,sell\n2026-01-16 00:00Z,1,2\n2026-01-16 01:00Z,1,2", null, "--column price=HEADER")]
    [InlineData("time,price\n2026-01-16 00:00Z,0.21\n2026-01-16 01:00Z,0.19", null, "--unit")]
    [InlineData(
        "time,price\n2026-01-16 00:00Z,50\n2026-01-16 00:00Z,51\n2026-01-16 01:00Z,52",
        null,
        "line 2 has another price"
    )]
    [InlineData(
        "<Acknowledgement_MarketDocument><Reason><code>999</code><text>No data</text></Reason></Acknowledgement_MarketDocument>",
        null,
        "No data"
    )]
    [InlineData("<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>", null, "DTD")]
    [InlineData("{\"data\": [{\"start\": 1", null, "cut short")]
    public void An_open_question_or_a_broken_file_is_explained(string export, string? zone, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => Import(export, new() { Zone = zone })).Message);

    [Fact]
    public void An_omitted_position_repeats_the_price_before_it_up_to_the_end_of_its_period() =>
        Assert.Equal(
            [(0, 30, 5), (30, 60, 5), (60, 90, 0), (90, 120, 0)],
            Minutes(Import(Samples.A44(Samples.Series("PT30M", 1, (1, 5), (3, 0)))))
        );

    [Fact]
    public void The_second_auction_stands_in_only_where_the_main_one_has_no_price_and_is_marked()
    {
        var import = Import(Samples.A44(Samples.Series("PT30M", 2, (1, 7)), Samples.Series("PT60M", 1, (2, 9))));

        Assert.Equal(
            [(7.0, true), (7.0, true), (9.0, false)],
            import.Prices.Select(price => (price.PerMwh, price.IsEstimate))
        );
    }

    private static PriceImport Import(string export, ImportOptions options = null) =>
        PriceImport.Read(Encoding.UTF8.GetBytes(export), "export", options ?? Austria);

    private static IEnumerable<(double, double, double)> Minutes(PriceImport import) =>
        import.Prices.Select(price =>
            ((price.Start - Midnight).TotalMinutes, (price.End - Midnight).TotalMinutes, Math.Round(price.PerMwh, 6))
        );
}
