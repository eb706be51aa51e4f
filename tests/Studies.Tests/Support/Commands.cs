using System.Text.Json.Nodes;
using Aggregator.Host.Commands;

namespace Aggregator.Studies.Tests;

internal static class Commands
{
    public static async Task<(int Status, string Output, string Error)> RunAsync(params string[] arguments)
    {
        using StringWriter output = new(),
            error = new();
        return (await AggregatorCommand.RunAsync(arguments, output, error), output.ToString(), error.ToString());
    }

    public static JsonNode Summary(string outputFolder) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(outputFolder, "summary.json")));
}
