using Aggregator.TestSupport;

namespace Aggregator.Formats.Tests;

/// <summary>Runs the command on small files in publishers' more awkward layouts.</summary>
[Trait("Group", "SharedMaterial")]
public class AwkwardCaseTests
{
    [Theory]
    [InlineData(
        "hour-24-25/prices.json",
        "--time-zone Europe/Madrid",
        25,
        "2025-10-26T01:00:00Z,2025-10-26T02:00:00Z,103.5"
    )]
    [InlineData(
        "hour-range-as-offset/part.csv",
        "--unit NOK/kWh --time-zone Europe/Oslo",
        6,
        "2025-01-14T23:00:00Z,2025-01-15T00:00:00Z,410"
    )]
    [InlineData(
        "hour-range-as-offset/day.csv",
        "--unit NOK/kWh --time-zone Europe/Oslo",
        24,
        "2025-01-15T22:00:00Z,2025-01-15T23:00:00Z,630"
    )]
    [InlineData(
        "interval-end-twice/prices.csv",
        "--time-zone America/Chicago",
        4,
        "2025-01-15T06:00:00Z,2025-01-15T07:00:00Z,21.5"
    )]
    [InlineData(
        "aemo-zone-hint/prices.csv",
        "--time-zone Australia/Melbourne",
        4,
        "2025-01-14T14:00:00Z,2025-01-14T14:05:00Z,55.25"
    )]
    [InlineData(
        "hour-and-interval/prices.csv",
        "--time-zone America/Chicago",
        8,
        "2025-01-15T07:45:00Z,2025-01-15T08:00:00Z,22.4"
    )]
    [InlineData("omie-daily-report/prices.txt", "--zone ES", 24, "2025-01-14T23:00:00Z,2025-01-15T00:00:00Z,60.25")]
    [InlineData(
        "json-price-lists/prices.json",
        "--unit EUR/kWh --zone base",
        3,
        "2025-01-15T00:00:00Z,2025-01-15T01:00:00Z,80"
    )]
    public async Task Prices(string file, string options, int count, string row)
    {
        var rows = await ImportAsync("prices", file, options);

        Assert.Equal(count, rows.Length);
        Assert.Contains(row, rows);
    }

    [Theory]
    [InlineData("single-cdr/cdr.json", "", 1, "2025-06-16T15:10:00Z,2025-06-17T04:30:00Z,11,8.4")]
    [InlineData(
        "iso-day-month-swapped/sessions.csv",
        "--time-zone Europe/London --swap-day-month",
        3,
        "2025-03-02T22:00:00Z,2025-03-03T06:00:00Z"
    )]
    public async Task Sessions(string file, string options, int count, string lastRow)
    {
        var rows = await ImportAsync("sessions", file, options);

        Assert.Equal(count, rows.Length);
        Assert.Contains(lastRow, rows[^1]);
    }

    private static async Task<string[]> ImportAsync(string kind, string file, string options)
    {
        using var folder = new TempFolder();
        string[] command = ["import", kind, SharedMaterial.PathOf($"cases/{file}"), "--out", folder["out.csv"]];
        await Cli.SucceedAsync([.. command, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        return File.ReadAllLines(folder["out.csv"])[1..];
    }
}
