using System.Text;
using Aggregator.Formats;
using Aggregator.Formats.Importing;
using Aggregator.Formats.Prices;

namespace Aggregator.Files.Tests;

public class PriceImportTests
{
    private static readonly ImportOptions Austria = new() { Zone = "AT", Reading = new() { TimeZone = TimeZones.Find("Europe/Vienna") } };
    private static readonly DateTimeOffset Midnight = Street.Time("2026-01-15T23:00Z");

    public static TheoryData<string> Layouts => [.. Samples.Prices];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_usual_layout_is_recognised(string export) => Assert.Equal([(0, 60, 80.5), (60, 120, -3)], Minutes(Import(export)));

    [Fact]
    public void A_missing_row_is_a_gap_but_a_change_of_step_is_none()
    {
        int[] minutes = [0, 60, 120, 240, 300, 360, 420, 435, 450, 465];

        var import = Import("time,price\n" + string.Concat(minutes.Select(m => $"{Midnight.AddMinutes(m).ToUnixTimeSeconds()},50\n")));

        Assert.Equal([(Midnight.AddHours(3), Midnight.AddHours(4))], import.Gaps);
        Assert.Equal(Midnight.AddHours(8), import.Prices[^1].End);
    }

    [Fact]
    public void Numbered_hours_run_to_25_when_the_clocks_go_back()
    {
        var import = Import("Fecha;Hora;Precio\n" + string.Concat(Enumerable.Range(1, 25).Select(hour => $"25/10/2026;{hour};{hour}\n")));

        Assert.Equal((Street.Time("2026-10-24T22:00Z"), Street.Time("2026-10-25T23:00Z")), (import.Prices[0].Start, import.Prices[^1].End));
        Assert.Empty(import.Gaps);
    }

    [Theory]
    [InlineData("time,AT,NL\n2026-01-16 00:00Z,1,2\n2026-01-16 01:00Z,1,2", null, "--zone")]
    [InlineData("time,AT,NL\n2026-01-16 00:00Z,1,2\n2026-01-16 01:00Z,1,2", "FI", "\"AT\", \"NL\"")]
    [InlineData("time,area,price\n2026-01-16 00:00Z,AT,50\n2026-01-16 01:00Z,AT,50", "FI", "--zone")]
    [InlineData("time,buy,sell\n2026-01-16 00:00Z,1,2\n2026-01-16 01:00Z,1,2", null, "--column price=HEADER")]
    [InlineData("time,price\n2026-01-16 00:00Z,0.21\n2026-01-16 01:00Z,0.19", null, "--unit")]
    [InlineData("time,price\n2026-01-16 00:00Z,50\n2026-01-16 00:00Z,51\n2026-01-16 01:00Z,52", null, "line 2 has another price")]
    [InlineData("<Acknowledgement_MarketDocument><Reason><code>999</code><text>No data</text></Reason></Acknowledgement_MarketDocument>", null, "No data")]
    [InlineData("<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>", null, "DTD")]
    [InlineData("{\"data\": [{\"start\": 1", null, "cut short")]
    public void An_open_question_or_a_broken_file_is_explained(string export, string? zone, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => Import(export, new() { Zone = zone })).Message);

    [Fact]
    public void An_omitted_position_repeats_the_price_before_it_up_to_the_end_of_its_period() => Assert.Equal(
        [(0, 30, 5), (30, 60, 5), (60, 90, 0), (90, 120, 0)], Minutes(Import(Samples.A44(Samples.Series("PT30M", 1, (1, 5), (3, 0))))));

    [Fact]
    public void The_second_auction_stands_in_only_where_the_main_one_has_no_price_and_is_marked()
    {
        var import = Import(Samples.A44(Samples.Series("PT30M", 2, (1, 7)), Samples.Series("PT60M", 1, (2, 9))));

        Assert.Equal([(7.0, true), (7.0, true), (9.0, false)], import.Prices.Select(price => (price.PerMwh, price.IsProvisional)));
    }

    private static PriceImport Import(string export, ImportOptions options = null) =>
        PriceImport.Read(Encoding.UTF8.GetBytes(export), "export", options ?? Austria);

    private static IEnumerable<(double, double, double)> Minutes(PriceImport import) =>
        import.Prices.Select(price => ((price.Start - Midnight).TotalMinutes, (price.End - Midnight).TotalMinutes, Math.Round(price.PerMwh, 6)));
}
