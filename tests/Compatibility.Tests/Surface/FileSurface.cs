using System.Text.Json;

namespace Aggregator.Compatibility.Tests;

/// <summary>The columns that the commands read, and the files, columns and fields that they write.</summary>
internal static class FileSurface
{
    /// <summary>No version reads this column. It shows that unread columns are still reported.</summary>
    private const string UnreadColumn = "colour";

    private static readonly string Inputs = Path.Combine(Release.ProjectFolder, "Inputs");

    private static readonly string[] Commands =
    [
        "plan scenario --position position.csv",
        "replay scenario",
        "bids scenario --profiles 2",
        "case-study",
        "import sessions scenario/sessions.csv",
        "import prices scenario/prices.csv",
    ];

    public static async Task<List<string>> ReadAsync(Build build)
    {
        List<string> lines = [];
        foreach (var command in Commands)
        {
            using var folder = new TempFolder();
            var words = command.Split(' ');
            var output = words[0] == "import" ? folder[$"{words[1]}.csv"] : folder.Path;
            var start = build.Command([.. words, "--out", output]);
            start.WorkingDirectory = Inputs;
            await using var process = new ChildProcess(start);
            Assert.True(await process.WaitForExitAsync() == 0, $"{command} failed: {process.Log}");

            lines.AddRange(Written(folder.Path).Select(line => $"{words[0]} writes {line}"));
            if (words.Contains("scenario"))
            {
                lines.AddRange(Read(process.Log).Select(line => $"{words[0]} reads {line}"));
            }
        }

        return lines;
    }

    /// <summary>With their positions, since scripts read columns by number too.</summary>
    public static IEnumerable<string> Columns(string csv) =>
        Header(csv).Select((column, index) => $"column {index + 1} {column}");

    private static string[] Header(string csv) => csv.Split('\n')[0].Trim().Split(',');

    private static IEnumerable<string> Read(string remarks)
    {
        Assert.Contains($"\"{UnreadColumn}\"", remarks);
        return from file in Directory.GetFiles(Path.Combine(Inputs, "scenario"))
            from column in Header(File.ReadAllText(file))
            where !remarks.Contains($"\"{column}\"", StringComparison.Ordinal)
            select $"{Path.GetFileName(file)} {column}";
    }

    private static IEnumerable<string> Written(string folder) =>
        from file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
        from line in Contents(file).Prepend("")
        select $"{Path.GetRelativePath(folder, file)} {line}".TrimEnd();

    private static IEnumerable<string> Contents(string file) =>
        Path.GetExtension(file) switch
        {
            ".csv" => Columns(File.ReadAllText(file)),
            ".json" => Fields(JsonNode.Parse(File.ReadAllText(file)), "$"),
            _ => [],
        };

    private static IEnumerable<string> Fields(JsonNode node, string path) =>
        node switch
        {
            null => [],
            JsonObject fields => fields.SelectMany(field => Fields(field.Value, $"{path}.{field.Key}")).Prepend(path),
            JsonArray items => items.SelectMany(item => Fields(item, $"{path}[]")).Prepend(path),
            _ when node.GetValueKind() == JsonValueKind.Number => [$"{path} is number"],
            _ when node.GetValueKind() == JsonValueKind.String => [$"{path} is string"],
            _ => [$"{path} is boolean"],
        };
}
