namespace Aggregator.Compatibility.Tests;

/// <summary>
/// What a build offers to its users, as lines that each state one fact. They are worded so that a harmless addition
/// only adds lines, and a breaking change takes one away.
/// </summary>
internal static class Surface
{
    public static IReadOnlyDictionary<string, Func<Build, Task<List<string>>>> Parts { get; } =
        new Dictionary<string, Func<Build, Task<List<string>>>>
        {
            ["command"] = CommandSurface.ReadAsync,
            ["file"] = FileSurface.ReadAsync,
            ["http"] = HttpSurface.ReadAsync,
            ["message"] = build => Task.FromResult(ReadMessages(build).ToList()),
            ["migration"] = build => Task.FromResult(MigrationSurface.Read(build)),
            ["package"] = build => Task.FromResult(ReadPackages(build).ToList()),
            ["setting"] = SettingSurface.ReadAsync,
        };

    public static async Task<List<string>> ReadAsync(Build build)
    {
        List<string> lines = [];
        foreach (var part in Parts.Keys)
        {
            lines.AddRange(await ReadAsync(build, part));
        }

        return lines;
    }

    public static async Task<List<string>> ReadAsync(Build build, string part) =>
        [.. (await Parts[part](build)).Select(line => $"{part} {line}").Distinct().Order(StringComparer.Ordinal)];

    /// <summary>Another test holds the AsyncAPI description to the code.</summary>
    private static IEnumerable<string> ReadMessages(Build build)
    {
        var document = JsonNode.Parse(build.ReadSource("docs/asyncapi.json"));
        foreach (var (name, operation) in document["operations"].AsObject())
        {
            var exchange = document["channels"][name]["bindings"]["amqp"]["exchange"];
            yield return $"{name}: {operation["action"]} on the {exchange["type"]} exchange {exchange["name"]}";

            var payload = document["components"]["messages"][name]["payload"];
            var fields = new SchemaFields(document, isInput: (string)operation["action"] == "receive");
            foreach (var line in fields.Describe(payload, $"{name} $"))
            {
                yield return line;
            }
        }
    }

    /// <summary>An analyzer holds these lists to the code.</summary>
    private static IEnumerable<string> ReadPackages(Build build)
    {
        string[] packages = ["Contracts", "Flexibility"];
        return packages
            .SelectMany(package => build.ReadSource($"src/{package}/PublicAPI.Shipped.txt").Split('\n'))
            .Where(line => line is not ("" or ['#', ..]));
    }
}
