using System.Text.Json;
using Aggregator.Host.Commands;

namespace Aggregator.Formats.Tests;

internal sealed record Cli(int Status, string Output, string Error)
{
    public static async Task<Cli> RunAsync(params string[] arguments)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        return new(await AggregatorCommand.RunAsync(arguments, output, error), output.ToString(), error.ToString());
    }

    public static async Task<Cli> SucceedAsync(params string[] arguments)
    {
        var run = await RunAsync(arguments);
        Assert.True(run.Status == 0, $"exit {run.Status}: {run.Error}");
        return run;
    }

    public static JsonElement Summary(string folder) =>
        JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "summary.json")));

    /// <summary>The cells of one column of a CSV file, as a spreadsheet would see them.</summary>
    public static List<string> Cells(string path, int column)
    {
        var grid = CsvSplitter.Split(File.ReadAllText(path).ToCharArray(), ',', out _);
        return [.. Enumerable.Range(1, grid.RowCount - 1).Select(row => grid[row, column].ToString())];
    }
}
