namespace Aggregator.Formats.Tests;

public class BadInputTests
{
    [Theory]
    [InlineData("sessions.csv", "7.4", "-7.4", 2, 5, "negative")]
    [InlineData("sessions.csv", "7.4", "", 2, 5, "a number is needed")]
    [InlineData("sessions.csv", "7.4", "NaN", 2, 5, "not a number")]
    [InlineData("sessions.csv", "7.4", "1e999", 2, 5, "not a number")]
    [InlineData("sessions.csv", "7.4", "1e12", 2, 5, "out of range")]
    [InlineData("sessions.csv", "7.4", "32 A", 2, 5, "not a number (kW)")]
    [InlineData("sessions.csv", "7.4", "7,4", 2, 7, "7 cells")]
    [InlineData("sessions.csv", "van,", "Zoë,", 3, 1, "line 2")]
    [InlineData("sessions.csv", "van,", ",", 3, 1, "an id is needed")]
    [InlineData("sessions.csv", "van,street", "van,lane", 3, 2, "no feeder \"lane\"")]
    [InlineData("sessions.csv", "16T19:00", "16T22:00", 3, 4, "not after the arrival")]
    [InlineData("sessions.csv", "01-16T19:00", "02-30T19:00", 3, 3, "not a date")]
    [InlineData(
        "sessions.csv",
        "16T19:00",
        "16T17:00",
        3,
        3,
        "2026-01-16T17:00:00Z to 2026-01-16T18:00:00Z are missing. Add them, or give --clip-stays"
    )]
    [InlineData("sessions.csv", "van,", "\"van,", 3, null, "never closed")]
    [InlineData("sessions.csv", "min_energy_kwh", "need", 1, null, "min_energy_kwh is missing")]
    [InlineData("feeders.csv", "street,root", "street,rot", 3, 2, "no feeder \"rot\"")]
    [InlineData("feeders.csv", "street,root", "street,street", 3, 2, "cycle")]
    [InlineData("feeders.csv", "street,root,10", "street,root,#REF!", 3, 3, "not a number")]
    [InlineData("feeders.csv", "max_kw\n", "max_kw\n,,W\n", 1, 3, "says W")]
    [InlineData(
        "prices.csv",
        "2026-01-16T19:00:00Z,100",
        "2026-01-16T18:45:00Z,100",
        3,
        1,
        "18:45:00Z to 2026-01-16T19:00:00Z are missing"
    )]
    [InlineData(
        "prices.csv",
        "2026-01-16T19:00:00Z,100",
        "2026-01-16T19:15:00Z,100",
        3,
        1,
        "overlaps the one in line 2"
    )]
    [InlineData("prices.csv", "20.0", "n/a", 3, 3, "a number is needed")]
    [InlineData("limits.csv", "T21", "T19", 2, 3, "not after the start")]
    [InlineData("base_load.csv", "2.5", "", 2, 4, "a number is needed")]
    public void A_fault_is_told_once_with_its_place(
        string file,
        string good,
        string bad,
        int line,
        int? column,
        string problem
    )
    {
        using var street = new Street((file, Street.Files[file].Replace(good, bad)));

        var fault = Assert.Single(street.Faults());

        Assert.Equal((street[file], line, column), (fault.File, fault.Line, fault.Column));
        Assert.Contains(problem, fault.Problem);
    }

    [Fact]
    public async Task Every_fault_of_every_file_is_named_and_nothing_is_written()
    {
        using var street = new Street(
            (
                "sessions.csv",
                Street
                    .Files["sessions.csv"]
                    .Replace("Zoë", "\"two\nlines\"")
                    .Replace("7.4,9.125", "x,y")
                    .Replace("5.5", "-1")
            ),
            ("base_load.csv", Street.Files["base_load.csv"].Replace("street", "lane"))
        );
        File.Delete(street["prices.csv"]);

        var run = await Cli.RunAsync("plan", street.Path, "--out", street.Out);

        Assert.Equal((2, ""), (run.Status, run.Output));
        string[] places =
        [
            "base_load.csv, line 2, column 1 (feeder_id)",
            "prices.csv",
            "sessions.csv, line 2, column 5 (max_power_kw)",
            "sessions.csv, line 2, column 6 (min_energy_kwh)",
            "sessions.csv, line 4, column 6 (min_energy_kwh)",
        ];
        Assert.Equal(
            places.Select(place => street[place]),
            run.Error.TrimEnd().Split('\n').Select(line => line.Split(": ")[0])
        );
        Assert.False(Directory.Exists(street.Out));
    }

    [Fact]
    public void A_decimal_comma_that_pushes_a_number_into_the_next_column_is_a_fault()
    {
        using var street = new Street(
            ("feeders.csv", "feeder_id,parent_id,max_kw,min_kw\nroot,,50,\nstreet,root,10,5,\n")
        );

        Assert.Contains(street.Faults(), fault => fault.Line == 3 && fault.Problem.Contains("decimal comma"));
    }

    [Fact]
    public void A_misspelt_optional_column_is_noted()
    {
        using var street = new Street(("feeders.csv", "feeder_id,parent_id,max_kw,minimum\nstreet,,10,2\n"));

        Assert.Null(street.Read().Feeders[0].Rating.Min);
        Assert.Contains("\"minimum\"", Assert.Single(street.Notes));
    }

    [Theory]
    [InlineData("--time-zone", "Mars/Olympus")]
    [InlineData("--encoding", "klingon")]
    [InlineData("--date-order", "7")]
    [InlineData("--objective", "7")]
    [InlineData("--fuse", "63")]
    [InlineData("--position", "absent.csv")]
    public async Task A_bad_option_gives_exit_2_and_is_named(string option, string value)
    {
        using var street = new Street();

        var run = await Cli.RunAsync("plan", street.Path, "--out", street.Out, option, value);

        Assert.Equal(2, run.Status);
        Assert.Contains(value, run.Error);
    }
}
