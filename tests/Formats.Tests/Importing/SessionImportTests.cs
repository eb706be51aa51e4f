using System.Text;
using Aggregator.Formats.Importing;
using Aggregator.Formats.Sessions;
using Aggregator.TestSupport;

namespace Aggregator.Formats.Tests;

public class SessionImportTests
{
    private static readonly ImportOptions InBerlin = new()
    {
        Reading = new() { TimeZone = TimeZones.Find("Europe/Berlin") },
    };

    public static TheoryData<string> Layouts => [.. Samples.Sessions];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_usual_layout_is_recognised(string export) => AssertIsTheSample(Import(export));

    [Fact]
    public void A_workbook_is_read_from_the_sheet_that_has_the_sessions()
    {
        object[] row = [new DateTime(2026, 1, 16), TimeSpan.FromHours(18.5), new DateTime(2026, 1, 17, 7, 0, 0), 12.5];
        var workbook = Xlsx.Of(
            [
                ["Report", "January"],
                ["Made by", "the depot"],
            ],
            [
                ["Sessions"],
                ["Start date", "Start time", "End", "kWh"],
                row,
            ]
        );

        AssertIsTheSample(SessionImport.Read(workbook, "export.xlsx", InBerlin));
    }

    [Fact]
    public void Unknown_headers_are_listed_and_can_be_named()
    {
        const string Export = "päivä,klo,pituus,määrä\n2026-01-16,18:30,750,12500";

        Assert.Contains(
            "--column arrival=HEADER. The columns are \"päivä\"",
            Assert.Throws<BadInputException>(() => Import(Export)).Message
        );
        AssertIsTheSample(
            Import(
                Export,
                InBerlin with
                {
                    Columns = ["arrival=päivä+klo", "duration_minutes=Pituus", "energy=#4"],
                    Unit = "Wh",
                }
            )
        );
    }

    [Theory]
    [InlineData("Start,End,Energy\n2026-01-16 18:30Z,2026-01-17 07:00Z,500", "--unit")]
    [InlineData(
        "Start,End,kWh\n1768518000,1768528000,8000\n1768518000,1768538000,12500\n1768518000,1768548000,9000",
        "--unit"
    )]
    [InlineData("Start,Duration,kWh\n2026-01-16 18:30Z,90,5", "duration_minutes")]
    [InlineData("Start,End,kWh\n01/02/2026 18:30Z,01/02/2026 19:30Z,5", "--date-order")]
    [InlineData("Start,End,kWh\n2026-01-16 18:30,2026-01-17 07:00,5", "--time-zone")]
    public void An_open_question_names_the_option_that_settles_it(string export, string option) =>
        Assert.Contains(option, Assert.Throws<BadInputException>(() => Import(export, new())).Message);

    [Fact]
    public void Rows_left_out_are_counted_by_reason_and_ids_stay_unique()
    {
        var (sessions, log) = Import(
            """
            id,start,end,kwh
            a,2026-01-16 18:00,2026-01-16 19:00,5
            a,2026-01-16 18:00,2026-01-16 19:00,5
            a,2026-01-17 18:00,2026-01-17 19:00,40
            b,2026-01-16 18:00,,5
            c,2026-01-16 18:00,NA,5
            d,2026-01-16 18:00,2026-01-16 17:00,5
            e,2026-01-16 18:00,2026-01-16 19:00,
            f,2026-10-24 18:00,2026-10-25 02:30,5
            """
        );

        Assert.Equal(
            [("a", 11.0), ("a-2", 40.0), ("f", 11.0)],
            sessions.Select(session => (session.Id, session.MaxPowerKw))
        );
        Assert.Equal(Street.Time("2026-10-25T00:30Z"), sessions[^1].Departure);
        var told = string.Join('\n', log.Lines());
        Assert.Contains("Rows left out: 5", told);
        Assert.Contains("2 with no readable departure (lines 5, 6)", told);
        Assert.Contains("--repeated-hour chooses (line 9)", told);
    }

    [Theory]
    [InlineData("Charge Point ID,User ID", "7", "anna")]
    [InlineData("Ladepunkt,RFID", "7", "anna")]
    [InlineData("EVSE ID,idTag", "7", "anna")]
    [InlineData("Connector ID,User type", "none", "none")]
    public void Chargers_and_drivers_are_taken_where_the_export_has_them(string headers, string charger, string driver)
    {
        var import = Import($"Start,End,kWh,{headers}\n2026-01-16 18:30,2026-01-17 07:00,12.5,7,anna");

        AssertIsTheSample(import);
        Assert.Equal(
            (charger, driver),
            (import.Sessions[0].ChargerId ?? "none", import.Sessions[0].DriverId ?? "none")
        );
    }

    [Fact]
    public async Task Chargers_and_drivers_can_be_named_and_reach_the_scenario_file()
    {
        using var folder = new TempFolder();
        File.WriteAllText(
            folder["export.csv"],
            "Start,End,kWh,Bay,Flat\n2026-01-16 18:30Z,2026-01-17 07:00Z,12.5,B4,=2+2"
        );

        var run = await Cli.SucceedAsync(
            "import",
            "sessions",
            folder["export.csv"],
            "--out",
            folder["sessions.csv"],
            "--column",
            "charger=Bay",
            "--column",
            "driver=Flat"
        );

        Assert.Matches("charger_id +\"Bay\", 1 in all", run.Output);
        Assert.Contains(",B4,'=2+2,", File.ReadAllText(folder["sessions.csv"]));
    }

    [Fact]
    public void Doubts_about_a_column_or_a_stay_are_told()
    {
        List<string> notes = [];

        var import = Import(
            "Start,End,kWh A,kWh B\n2026-02-03 23:50Z,2026-03-03 07:00Z,5,6",
            new() { Reading = new() { Note = notes.Add } }
        );

        Assert.Contains("\"kWh A\", \"kWh B\" may each be", Assert.Single(notes));
        Assert.Contains(import.Log.Lines(), line => line.Contains("swapped day and month"));
    }

    [Fact]
    public void Dates_that_a_spreadsheet_has_swapped_are_repaired_and_the_others_are_left()
    {
        const string Export = """
            Start,End,kWh
            2026-02-27T18:00:00Z,2026-01-03T07:00:00Z,5
            2026-02-03 22:00Z,13/03/2026 06:00Z,5
            """;

        var import = Import(Export, new() { Reading = new() { SwapsDayAndMonth = true } });

        Assert.Equal(
            [("02-27", "03-01"), ("03-02", "03-13")],
            import.Sessions.Select(session => ($"{session.Arrival:MM-dd}", $"{session.Departure:MM-dd}"))
        );
    }

    [Fact]
    public void Sites_whose_names_look_the_same_are_one()
    {
        string[] sites = ["Old Yard", "Old\u00a0Yard", "Old\u202fYard", "Old \u200bYard"];
        var rows = sites.Select(site => $"{site},2026-01-16 18:30,2026-01-17 07:00,5\n");

        var import = Import("Site,Start,End,kWh\n" + string.Concat(rows));

        Assert.Equal(Enumerable.Repeat("Old Yard", 4), import.Sessions.Select(session => session.FeederId));
    }

    [Fact]
    public async Task An_export_a_price_file_and_a_fuse_give_a_replay_in_three_commands()
    {
        using var folder = new TempFolder();
        var hours = Enumerable
            .Range(0, 48)
            .Where(hour => hour != 30)
            .Select(hour => $"{1768518000 + (3600 * hour)},{50 + hour}\n");
        File.WriteAllText(folder["prices.txt"], "time,EUR/MWh\n" + string.Concat(hours));
        File.WriteAllText(
            folder["export.csv"],
            Samples.Sessions[0] + "\n2026-01-16 19:00,2026-01-17 08:00,20\n2025-06-01 10:00,2025-06-01 12:00,9"
        );

        await Cli.SucceedAsync(
            "import",
            "sessions",
            folder["export.csv"],
            "--out",
            folder["site/sessions.csv"],
            "--time-zone",
            "Europe/Berlin"
        );
        var prices = await Cli.SucceedAsync(
            "import",
            "prices",
            folder["prices.txt"],
            "--out",
            folder["site/prices.csv"]
        );
        await Cli.SucceedAsync("replay", folder["site"], "--fuse", "1x25A", "--out", folder["out"]);

        Assert.Contains("Gaps in the prices: 1", prices.Output);
        var summary = Cli.Summary(folder["out"]);
        Assert.Equal(32.5, summary.GetProperty("energyKwh").GetDouble(), 0.01);
        Assert.InRange(summary.GetProperty("peakKw").GetDouble(), 1, 5.75);
        Assert.Contains("Comparison with the baselines", File.ReadAllText(folder["out/report.html"]));
    }

    private static SessionImport Import(string export, ImportOptions options = null) =>
        SessionImport.Read(Encoding.UTF8.GetBytes(export), "export", options ?? InBerlin);

    private static void AssertIsTheSample(SessionImport import)
    {
        var session = Assert.Single(import.Sessions);
        Assert.Equal(
            (Street.Time("2026-01-16T17:30Z"), Street.Time("2026-01-17T06:00Z")),
            (session.Arrival, session.Departure)
        );
        Assert.Equal(12.5, session.MinEnergyKwh, 1e-9);
        Assert.Contains(Math.Round(session.MaxPowerKw, 6), new[] { 3.7, 11 });
    }
}
