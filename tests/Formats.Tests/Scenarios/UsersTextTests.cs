using System.Net;
using Aggregator.Formats.Scenarios;

namespace Aggregator.Formats.Tests;

public class UsersTextTests
{
    public static TheoryData<string> Formulas =>
        ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "＝1+1", "'=1+1", "=\"a\",\"b\";=2"];

    [Theory]
    [MemberData(nameof(Formulas))]
    public async Task An_id_is_no_formula_in_any_file_that_we_write_and_reads_back_as_it_was(string id)
    {
        using var street = WithId(id);

        await street.PlanAsync();
        await Cli.SucceedAsync("import", "sessions", street["sessions.csv"], "--out", street["imported/sessions.csv"]);
        ScenarioFolder.Write(street["copy"], street.Read());

        (string File, int Column)[] places =
        [
            ("out/setpoints.csv", 0),
            ("out/shortfalls.csv", 0),
            ("out/shortfalls.csv", 3),
            ("out/feeder_load.csv", 0),
            ("imported/sessions.csv", 0),
            ("imported/sessions.csv", 1),
            ("copy/feeders.csv", 0),
            ("copy/limits.csv", 0),
            ("copy/base_load.csv", 0),
        ];
        Assert.All(places, place => Assert.Equal([$"'{id}"], Cli.Cells(street[place.File], place.Column).Distinct()));
        Assert.Equal(id, ScenarioFolder.Read(street["copy"]).Sessions[0].Id);
    }

    [Theory]
    [InlineData("<img src=x onerror=alert(1)>")]
    [InlineData("</script><script>alert(1)</script>")]
    [InlineData("<!--\" onmouseover=\"alert(1)")]
    public async Task An_id_is_no_markup_in_the_report(string id)
    {
        using var street = WithId(id);

        await street.PlanAsync();

        var page = File.ReadAllText(street["out/report.html"]);
        Assert.Contains(WebUtility.HtmlEncode(id), page);
        Assert.DoesNotContain(id, page);
    }

    /// <summary>One car, short because of its feeder, whose base load is over the limit for a time. Both have the id.</summary>
    private static Street WithId(string id)
    {
        var cell = $"\"{(id[0] == '\'' ? "'" : "")}{id.Replace("\"", "\"\"")}\"";
        return new(
            ("sessions.csv", $"{Street.SessionsHeader}{cell},{cell},2026-01-16T18:00Z,2026-01-16T21:00Z,11,20"),
            ("feeders.csv", $"feeder_id,parent_id,max_kw\n{cell},,2"),
            ("limits.csv", Street.Files["limits.csv"].Replace("street", cell)),
            ("base_load.csv", Street.Files["base_load.csv"].Replace("street", cell))
        );
    }
}
