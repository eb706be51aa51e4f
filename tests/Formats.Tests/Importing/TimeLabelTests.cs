using System.Text;
using Aggregator.Formats.Importing;
using Aggregator.Formats.Prices;

namespace Aggregator.Formats.Tests;

/// <summary>
/// The ways in which markets label the periods of a day. Each file's prices are 101, 102 and so on in order of time,
/// so a price at the wrong hour shows.
/// </summary>
public class TimeLabelTests
{
    private const string Winter = "2026-01-15";
    private const string Spring = "2026-03-29";
    private const string Autumn = "2026-10-25";

    private static readonly Dictionary<string, string> MidnightInBerlin = new()
    {
        [Winter] = "2026-01-14T23:00Z",
        [Spring] = "2026-03-28T23:00Z",
        [Autumn] = "2026-10-24T22:00Z",
    };

    [Theory]
    [InlineData(Spring, "1 2 3", 4, 23)]
    [InlineData(Spring, "1 2", 4, 24)]
    [InlineData(Spring, "1 3", 4, 24)]
    [InlineData(Spring, "0 1", 3, 23)]
    [InlineData(Autumn, "1 2 3", 4, 25)]
    [InlineData(Autumn, "1 2 2A 3", 4, 24)]
    [InlineData(Autumn, "1 2 3A 3B", 4, 24)]
    [InlineData(Autumn, "1 2 3 3", 4, 24)]
    [InlineData(Autumn, "0 1 2 2", 3, 23)]
    public void A_whole_day_of_numbered_hours_is_read_whichever_hour_is_skipped_or_repeated(
        string day,
        string smallHours,
        int from,
        int to
    )
    {
        string[] labels = [.. smallHours.Split(' '), .. Numbers(from, to)];

        var import = Import("Date;Hour;Price", labels.Select(label => $"{day};{label}"));

        AssertRuns(import, MidnightInBerlin[day], 60, day == Spring ? 23 : 25);
    }

    [Theory]
    [InlineData(Winter, "00-01 01-02 02-03", 24, 24)]
    [InlineData(Spring, "00-01 01-02", 24, 23)]
    [InlineData(Spring, "00-01 01-03", 24, 23)]
    [InlineData(Spring, "00-01 01-02 02-03", 23, 23)]
    [InlineData(Autumn, "00-01 01-02 02-03", 25, 25)]
    [InlineData(Autumn, "00-01 01-02 02-03 02-03", 24, 25)]
    [InlineData(Autumn, "00-01 01-02 02-02 02-03", 24, 25)]
    public void Ranges_of_hours_are_read_beside_their_date_or_after_it(
        string day,
        string smallHours,
        int end,
        int hours
    )
    {
        string[] labels = [.. smallHours.Split(' '), .. Enumerable.Range(3, end - 3).Select(h => $"{h:00}-{h + 1:00}")];

        AssertRuns(
            Import("Day;Hours;Price", labels.Select(label => $"{day};{label}")),
            MidnightInBerlin[day],
            60,
            hours
        );
        AssertRuns(
            Import("Time;Price", labels.Select(label => $"{day} Kl. {label}")),
            MidnightInBerlin[day],
            60,
            hours
        );
    }

    [Theory]
    [InlineData("00-01,01-02,02-03", "2026-01-14T23:00Z", 60)]
    [InlineData("22-23,23-00", "2026-01-15T21:00Z", 60)]
    [InlineData("00:00-00:15,00:15-00:30", "2026-01-14T23:00Z", 15)]
    [InlineData("04:00-05:00,05:00-06:00", "2026-01-15T03:00Z", 60)]
    [InlineData("04:00-05:00,05:00-05:00", "2026-01-15T09:00Z", 60)]
    public void A_range_is_told_from_an_offset(string labels, string start, int minutes) =>
        AssertRuns(
            Import("Time;Price", labels.Split(',').Select(label => $"{Winter} {label}")),
            start,
            minutes,
            labels.Split(',').Length
        );

    [Fact]
    public void A_scenario_file_does_not_take_a_range_for_an_offset()
    {
        using var street = new Street(("prices.csv", Street.PricesHeader + "2026-01-16 00-01,2026-01-17 01-02,50"));

        Assert.Contains("\"2026-01-16 00-01\" is not a date and time", street.Faults()[0].Problem);
    }

    [Theory]
    [InlineData("Interval", "1 2 3 4", 15)]
    [InlineData("Interval", "0 1 2 3", 15)]
    [InlineData("Interval", "1 2", 30)]
    [InlineData("Minute", "0 15 30 45", 15)]
    [InlineData("Interval", "1 2 3 4 5 6 7 8 9 10 11 12", 5)]
    [InlineData("Quarter", "3", 60)]
    [InlineData("Period", "0", 60)]
    public void An_hour_may_be_divided_by_a_second_column(string header, string parts, int minutes)
    {
        var labels = from hour in Numbers(1, 3) from part in parts.Split(' ') select $"{Winter};{hour};{part}";

        AssertRuns(Import($"Date;Hour;{header};Price", labels), MidnightInBerlin[Winter], minutes, 180 / minutes);
    }

    [Fact]
    public void GME_numbers_its_quarter_hours_through_the_day_beside_their_hour() =>
        AssertRuns(
            Import(
                "FlowDate;Hour;Period;Price",
                Enumerable.Range(0, 100).Select(n => $"20261025;{(n / 4) + 1};{n + 1}"),
                zone: ""
            ),
            MidnightInBerlin[Autumn],
            15,
            100
        );

    [Theory]
    [InlineData("11/01/2026", "1N 2N 2Y 3N", "2026-11-01T05:00Z")]
    [InlineData("11/01/2026", "2Y 3N", "2026-11-01T07:00Z")]
    [InlineData("11/01/2026", "23N 24N", "2026-11-02T04:00Z")]
    [InlineData("03/08/2026", "1N 2N 4N", "2026-03-08T06:00Z")]
    public void ERCOT_ends_its_hours_on_the_clock_and_flags_the_repeated_one(string day, string hours, string start)
    {
        var flagged = hours.Split(' ').Select(hour => (Hour: hour[..^1], Flag: hour[^1])).ToList();
        var dayAhead = flagged.Select(hour => $"{day};{hour.Hour.PadLeft(2, '0')}:00;{hour.Flag};HB_A");
        var realTime = flagged.SelectMany(hour =>
            Numbers(1, 4).Select(part => $"{day};{hour.Hour};{part};{hour.Flag}")
        );

        AssertRuns(
            Import("DeliveryDate;HourEnding;DSTFlag;SettlementPoint;SettlementPointPrice", dayAhead, zone: ""),
            start,
            60,
            flagged.Count
        );
        AssertRuns(
            Import(
                "Delivery Date;Delivery Hour;Delivery Interval;Repeated Hour Flag;Settlement Point Price",
                realTime,
                zone: ""
            ),
            start,
            15,
            4 * flagged.Count
        );
    }

    [Fact]
    public void OTE_has_its_day_in_the_title_and_letters_on_the_repeated_hour()
    {
        string[] hours = ["00", "01", "02a", "02b", .. Enumerable.Range(3, 21).Select(hour => $"{hour:00}")];
        string[] edges =
        [
            .. hours.SelectMany(hour => new[] { $"{hour}:00", $"{hour}:15", $"{hour}:30", $"{hour}:45" }),
            "24:00",
        ];
        var labels = Enumerable.Range(0, 100).Select(n => $"{n + 1};{edges[n]}-{edges[n + 1]};900;55");
        const string Header =
            "Výsledky denního trhu ČR - 25.10.2026\n"
            + "Perioda;Časový interval;Množství (MWh);60 min cena (EUR/MWh);15 min cena (EUR/MWh)";

        AssertRuns(Import(Header, labels, zone: ""), MidnightInBerlin[Autumn], 15, 100);
    }

    [Theory]
    [InlineData("29/03/2026", Spring, 23, 60)]
    [InlineData("25/10/2026", Autumn, 25, 60)]
    [InlineData("15/01/2026", Winter, 96, 15)]
    [InlineData("25/10/2026", Autumn, 100, 15)]
    public void OMIE_s_daily_report_has_a_column_for_each_period(string written, string day, int count, int minutes)
    {
        string Cells(Func<int, string> cell) =>
            string.Concat(Enumerable.Range(0, count).Select(n => $";{cell(n)}")) + ";";
        var report = $"""
            OMIE - Mercado de electricidad;Fecha Emisión :01/01/2026 - 13:10;;{written};Precio del mercado diario;;;;

            {Cells(n => minutes == 60 ? $"{n + 1}" : $"H{(n / 4) + 1}Q{(n % 4) + 1}")}
            Precio marginal en el sistema español (EUR/MWh){Cells(_ => "  7,50")}
            Precio marginal en el sistema portugués (EUR/MWh){Cells(n => $"  {101 + n},00")}
            Energía total de compra sistema portugués (MWh){Cells(_ => "4000,5")}
            """;
        var options = new ImportOptions
        {
            Zone = "PT",
            Reading = new() { TimeZone = TimeZones.Find("Europe/Lisbon") },
        };

        AssertRuns(
            PriceImport.Read(Encoding.Latin1.GetBytes(report), "export", options),
            MidnightInBerlin[day],
            minutes,
            count
        );
    }

    [Theory]
    [InlineData(
        "REGION;SETTLEMENTDATE;RRP",
        "VIC1;2026/01/15 00:05:00|VIC1;2026/01/15 00:10:00",
        "",
        "2026-01-14T14:00Z",
        5
    )]
    [InlineData(
        "SETTLEMENTDATE;RRP",
        "2026/01/15 00:30|2026/01/15 01:00",
        "Australia/Melbourne",
        "2026-01-14T14:00Z",
        30
    )]
    [InlineData(
        "Date;Hour;Hour 1 Predispatch;HOEP",
        "2026-07-01;1;9.5|2026-07-01;2;9.5",
        "America/Toronto",
        "2026-07-01T05:00Z",
        60
    )]
    [InlineData("Dia;Hora;CYM;PCB", "01/06/2026;00-01;7|01/06/2026;01-02;7", "", "2026-05-31T22:00Z", 60)]
    [InlineData(
        "INTERVAL;GMTINTERVALEND;LMP",
        "01/02/2026 01:00:00;01/02/2026 07:00:00|01/02/2026 02:00:00;01/02/2026 08:00:00",
        "",
        "2026-01-02T06:00Z",
        60
    )]
    [InlineData(
        "Time;End (UTC);LMP",
        "2026-01-15 01:00;2026-01-15 07:00|2026-01-15 02:00;2026-01-15 08:00",
        "America/Chicago",
        "2026-01-15T06:00Z",
        60
    )]
    [InlineData(
        "dtime;period;dtime_utc;business_date;rce_pln",
        "2026-10-25 03:00:00;02:45 - 03:00;2026-10-25 01:00:00;2026-10-25|"
            + "2026-10-25 02a:15:00;03:00 - 02a:15;2026-10-25 01:15:00;2026-10-25",
        "Europe/Warsaw",
        "2026-10-25T00:45Z",
        15
    )]
    [InlineData(
        "datetime;datetime_utc;tz_time;value",
        "2026-10-25T02:00+02:00;2026-10-25T00:00Z;|2026-10-25T02:00+01:00;2026-10-25T00:00Z;",
        "",
        "2026-10-25T00:00Z",
        60
    )]
    public void A_publisher_s_clock_and_its_stamping_of_ends_are_known(
        string header,
        string rows,
        string zone,
        string start,
        int minutes
    ) => AssertRuns(Import(header, rows.Split('|'), zone), start, minutes, 2);

    [Fact]
    public void Periods_stamped_with_their_ends_may_become_shorter()
    {
        string[] ends = ["22:00", "22:30", "23:00", "23:30", "23:35", "23:40", "23:45"];

        var import = Import("End;Price", ends.Select(end => $"{Winter} {end}"));

        Assert.Equal([30, 30, 30, 30, 5, 5, 5], import.Prices.Select(price => (price.End - price.Start).TotalMinutes));
    }

    [Theory]
    [InlineData(Winter, 25, "has 24 hours in Europe/Berlin, but its periods run into hour 25")]
    [InlineData(Spring, 24, "as the clocks go forward, but the file has prices for 24")]
    [InlineData(Autumn, 24, "has the repeated hour only once")]
    public void A_day_with_other_hours_than_the_zone_has_is_refused(string day, int hours, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<BadInputException>(() =>
                    Import("Date;Hour;Price", Numbers(1, hours).Select(hour => $"{day};{hour}"))
                )
                .Message
        );

    [Theory]
    [InlineData("Hour;Price", "1|2", "no column of dates was recognised, and no title has a date")]
    [InlineData("Date;Slot;Price", "2026-01-15;1|2026-01-15;2", "--column period=HEADER")]
    [InlineData("Time;Price", "2026-01-15 01:00|2026-01-15 01:00|2026-01-15 02:00", "Nothing tells the two rows apart")]
    [InlineData(
        "Time;Price",
        "2026-11-01 00:00|2026-11-01 01:00|2026-11-01 01:00",
        "which they do not then in Europe/Berlin"
    )]
    [InlineData("Date;Time;Price", "2026-01-15;00:00-01:00|2026-01-15;00:15-00:30", "overlaps this one")]
    [InlineData(
        "Time;Product;Price",
        "2026-01-15 01:00;buy|2026-01-15 01:00;sell|2026-01-15 02:00;buy",
        "--column zone=\"Product\" --zone \"buy\""
    )]
    [InlineData(
        "Date;Hour;Part;Price",
        "2026-01-15;1;1|2026-01-15;1;2|2026-01-15;2;1|2026-01-15;2;2",
        "--column interval=\"Part\""
    )]
    public void Two_prices_for_one_time_are_refused_with_their_own_cause(string header, string rows, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Import(header, rows.Split('|'))).Message);

    [Fact]
    public void A_repeated_hour_without_a_price_is_a_gap()
    {
        string[] hours = ["1", "2", "3", .. Numbers(3, 24)];
        var rows = hours.Select((hour, index) => $"{Autumn};{hour};{(index == 2 ? "" : "50")}\n");
        var options = new ImportOptions { Reading = new() { TimeZone = TimeZones.CentralEurope } };

        var import = PriceImport.Read(
            Encoding.UTF8.GetBytes("Date;Hour;Price\n" + string.Concat(rows)),
            "export",
            options
        );

        Assert.Equal([(Street.Time("2026-10-25T00:00Z"), Street.Time("2026-10-25T01:00Z"))], import.Gaps);
        Assert.Equal(Street.Time("2026-10-25T23:00Z"), import.Prices[^1].End);
    }

    [Fact]
    public void A_series_may_be_told_by_two_columns()
    {
        var export = Export(
            "Date;Hour;Node;Kind;Price",
            [$"{Winter};1;A;LZ", $"{Winter};2;A;LZ", $"{Winter};1;A;LZEW", $"{Winter};1;B;LZ"]
        );
        var options = new ImportOptions
        {
            Zone = "A",
            Reading = new() { TimeZone = TimeZones.CentralEurope },
        };

        var refusal = Assert.Throws<BadInputException>(() => PriceImport.Read(export, "export", options));
        var import = PriceImport.Read(export, "export", options with { Columns = ["zone=Node+Kind"], Zone = "A LZ" });

        Assert.Contains("--column zone=\"Node+Kind\" --zone \"A LZ\"", refusal.Message);
        AssertRuns(import, MidnightInBerlin[Winter], 60, 2);
    }

    private static IEnumerable<string> Numbers(int from, int to) =>
        Enumerable.Range(from, to - from + 1).Select(n => $"{n}");

    private static byte[] Export(string header, IEnumerable<string> rows) =>
        Encoding.UTF8.GetBytes($"{header}\n{string.Concat(rows.Select((row, index) => $"{row};{101 + index}\n"))}");

    private static PriceImport Import(string header, IEnumerable<string> rows, string zone = "Europe/Berlin") =>
        PriceImport.Read(Export(header, rows), "export", new() { Reading = new() { TimeZone = TimeZones.Find(zone) } });

    private static void AssertRuns(PriceImport import, string start, int minutes, int count)
    {
        DateTimeOffset Edge(int n) => Street.Time(start).AddMinutes(minutes * n);
        Assert.Equal(
            Enumerable.Range(0, count).Select(n => (Edge(n), Edge(n + 1), 101.0 + n)),
            import.Prices.Select(price => (price.Start, price.End, price.PerMwh))
        );
    }
}
