using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Aggregator.Formats.Tests;

public class ResavedFileTests
{
    private static readonly Dictionary<string, Func<string, string>> Changes = new()
    {
        ["Windows line ends"] = text => text.ReplaceLineEndings("\r\n"),
        ["old Mac line ends"] = text => text.ReplaceLineEndings("\r"),
        ["no last line end"] = text => text.TrimEnd(),
        ["tabs"] = text => text.Replace(',', '\t'),
        ["semicolons"] = text => text.Replace(',', ';'),
        ["semicolons and decimal commas"] = text => text.Replace(',', ';').Replace('.', ','),
        ["quoted decimal commas"] = text => Regex.Replace(text, @"(\d+)\.(\d+)", "\"$1,$2\""),
        ["points between thousands"] = text => text.Replace(',', ';').Replace('.', ',').Replace("1250", "1.250"),
        ["spaces between thousands"] = text => text.Replace("1250", "1\u00a0250"),
        ["all in quotes, with spaces"] = text =>
            Lines(text, cells => string.Join(", ", cells.Select(cell => $"\"{cell}\""))),
        ["columns reversed"] = text => Lines(text, cells => string.Join(',', Enumerable.Reverse(cells))),
        ["a separator ends each line"] = text => text.Replace("\n", ",\n"),
        ["an extra column with stray quotes"] = text => Lines(text, cells => $"{string.Join(',', cells)},a 5\" cable"),
        ["header in words"] = text =>
            Regex.Replace(text, "^.*", header => header.Value.Replace('_', ' ').ToUpperInvariant()),
        ["titles and blank rows"] = text =>
            "sep=,\nExport of 16 January, by the depot\n,,\n" + text.Replace("\n", "\n \n"),
        ["joined to its own header"] = text => text + text[..text.IndexOf('\n')],
        ["accents as marks"] = text => text.Normalize(NormalizationForm.FormD),
        ["units in cells"] = text =>
            text.Replace("7.4", "7400 W").Replace("5.5", "5.5 kWh").Replace("20.0", "2 ct/kWh"),
        ["a row of totals"] = text => text + (text.Contains("parent_id") ? "Total,,1260.5\n" : "Total,,\n"),
        ["units split in two"] = text => text.Replace("_kwh", " K Wh").Replace("_kw", " K W").Replace("_mwh", " M Wh"),
        ["a row with a currency"] = text => text.Replace("price_per_mwh\n", "price_per_mwh\n,,$\n"),
        ["a row of units"] = text =>
            text.Replace("price_per_mwh\n", "price_per_mwh\n,,EUR/MWh\n").Replace("load_kw\n", "load_kw\n,,,[kW]\n"),
        ["NA for no parent"] = text => text.Replace("root,,", "root,NA,"),
    };

    public static TheoryData<string> ChangeNames => [.. Changes.Keys];

    private static ReadOptions InOslo => new() { TimeZone = TimeZones.Find("Europe/Oslo") };

    [Theory]
    [MemberData(nameof(ChangeNames))]
    public void Another_layout_gives_the_same_scenario(string change) =>
        AssertSame(text => Encoding.UTF8.GetBytes(Changes[change](text)));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Another_encoding_gives_the_same_scenario(string name, bool isMarked) =>
        AssertSame(text =>
            [.. isMarked ? TextDecoder.Find(name).GetPreamble() : [], .. TextDecoder.Find(name).GetBytes(text)]
        );

    [Theory]
    [InlineData("yyyy-MM-ddTHH:mm:sszzz")]
    [InlineData("yyyy-MM-dd HH:mm:ss.fffzz")]
    [InlineData("yyyy-MM-dd HH:mm")]
    [InlineData("yyyy/M/d H:mm")]
    [InlineData("dd.MM.yyyy HH:mm")]
    [InlineData("d.M.yy H.mm")]
    [InlineData("dd/MM/yyyy HH:mm:ss")]
    [InlineData("M/d/yyyy h:mm tt")]
    [InlineData("d-MMM-yy HH:mm")]
    [InlineData("dddd, MMMM d, yyyy 'at' h:mm tt")]
    [InlineData("ddd, dd MMM yyyy HH:mm:ss 'CET'")]
    [InlineData("yyyyMMddTHHmmss'+0100'")]
    [InlineData("yyyyMMddHHmm")]
    [InlineData("yyyy年M月d日 HH:mm")]
    [InlineData("yyyy-MM-ddTHH:mm:sszzz'[Europe/Oslo]'")]
    public void Another_spelling_of_times_gives_the_same_scenario(string format) =>
        AssertSame(
            text =>
                WithTimes(text, time =>
                    time.ToOffset(TimeSpan.FromHours(1)).ToString(format, CultureInfo.InvariantCulture)
                ),
            InOslo
        );

    [Fact]
    public void Counted_times_give_the_same_scenario()
    {
        AssertSame(text => WithTimes(text, time => $"{time.ToUnixTimeSeconds()}"));
        AssertSame(text => WithTimes(text, time => $"{time.ToUnixTimeMilliseconds()}"));
        AssertSame(
            text =>
                WithTimes(text, time => time.UtcDateTime.AddHours(1).ToOADate().ToString(CultureInfo.InvariantCulture)),
            InOslo
        );
    }

    [Fact]
    public void A_file_may_have_another_spelling_of_its_name_or_be_a_workbook()
    {
        using Street original = new(),
            street = new();
        File.Delete(street["base_load.csv"]);
        File.Move(street["limits.csv"], street["Limits.CSV"]);
        object[] row = ["street", new DateTime(2026, 1, 16, 20, 0, 0), new DateTime(2026, 1, 16, 21, 0, 0), 2.5];
        File.WriteAllBytes(
            street["Base Load.xlsx"],
            Xlsx.Of([
                ["feeder_id", "start", "end", "load_kw"],
                row,
            ])
        );

        Street.AssertSame(original.Read(), street.Read(InOslo));
    }

    [Fact]
    public void A_feeder_that_is_named_like_a_unit_is_no_row_of_units()
    {
        using var street = new Street(("feeders.csv", "feeder_id,parent_id,max_kw\nW,,\nstreet,W,10\n"));

        Assert.Equal(["W", "street"], street.Read().Feeders.Select(feeder => feeder.Id));
    }

    [Fact]
    public void A_numbered_feeder_is_found_where_its_number_has_gained_a_decimal()
    {
        using var street = new Street(("feeders.csv", "feeder_id,parent_id,max_kw\n1,,50\nstreet,1.0,10\n"));

        Assert.Equal("1", street.Read().Feeders[1].ParentId);
    }

    [Theory]
    [InlineData("windows-1251", "Жигули")]
    [InlineData("gbk", "比亚迪")]
    [InlineData("shift_jis", "リーフ")]
    public void Another_script_needs_its_code_page(string codePage, string id)
    {
        using var street = new Street();
        var encoding = TextDecoder.Find(codePage);
        File.WriteAllBytes(street["sessions.csv"], encoding.GetBytes(Street.Files["sessions.csv"].Replace("Zoë", id)));

        Assert.Contains("--encoding", Assert.Single(street.Faults()).Problem);
        Assert.Equal(id, street.Read(new() { Encoding = encoding }).Sessions[0].Id);
    }

    [Theory]
    [InlineData("1.250", 1.25, 1250)]
    [InlineData("1,250", 1250, 1.25)]
    public void A_number_that_may_have_decimals_or_thousands_needs_the_option(
        string rating,
        double withPoint,
        double withComma
    )
    {
        using var street = new Street(("feeders.csv", $"feeder_id;parent_id;max_kw\nstreet;;{rating}\n"));

        Assert.Contains("--decimal-mark", Assert.Single(street.Faults()).Problem);
        Assert.Equal(
            withPoint,
            street.Read(new() { DecimalMark = DecimalMark.Point }).Feeders[0].Rating.Max?.Kilowatts
        );
        Assert.Equal(
            withComma,
            street.Read(new() { DecimalMark = DecimalMark.Comma }).Feeders[0].Rating.Max?.Kilowatts
        );
    }

    [Fact]
    public void In_a_workbook_only_a_number_kept_as_text_may_have_thousands()
    {
        using var street = new Street();
        void Save(object rating) =>
            File.WriteAllBytes(
                street["feeders.csv"],
                Xlsx.Of([
                    ["feeder_id", "parent_id", "max_kw"],
                    ["street", "", rating],
                ])
            );

        Save(1.125);
        Assert.Equal(1.125, street.Read(new() { DecimalMark = DecimalMark.Comma }).Feeders[0].Rating.Max?.Kilowatts);
        Save("1.125");
        Assert.Contains("--decimal-mark", Assert.Single(street.Faults()).Problem);
    }

    [Fact]
    public void A_date_that_may_have_the_day_or_the_month_first_needs_the_option()
    {
        using var street = new Street(
            ("limits.csv", "feeder_id,start,end,max_kw\nstreet,01/02/2026 00:00Z,01/02/2026 01:00Z,5\n")
        );

        Assert.All(street.Faults(), fault => Assert.Contains("--date-order", fault.Problem));
        Assert.Equal(2, street.Read(new() { DateOrder = DateOrder.Dmy }).Feeders[1].Limits[0].Start.Month);
        Assert.Equal(1, street.Read(new() { DateOrder = DateOrder.Mdy }).Feeders[1].Limits[0].Start.Month);
    }

    [Fact]
    public void A_time_without_an_offset_needs_a_zone_and_is_told_once_a_column()
    {
        using var street = new Street(("prices.csv", Street.Files["prices.csv"].Replace("Z", "")));

        Assert.Equal(
            ["start", "end"],
            street.Faults().Where(fault => fault.Problem.Contains("--time-zone")).Select(fault => fault.Header)
        );
    }

    private static string Lines(string text, Func<string[], string> change) =>
        string.Join(
            '\n',
            text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => change(line.Split(',')))
        );

    private static byte[] WithTimes(string text, Func<DateTimeOffset, string> spell) =>
        Encoding.UTF8.GetBytes(Regex.Replace(text, @"2026\S{15}Z", match => $"\"{spell(Street.Time(match.Value))}\""));

    private static void AssertSame(Func<string, byte[]> resave, ReadOptions options = null)
    {
        using Street original = new(),
            resaved = new();
        foreach (var (name, text) in Street.Files)
        {
            File.WriteAllBytes(resaved[name], resave(text));
        }

        Street.AssertSame(original.Read(), resaved.Read(options));
    }
}
