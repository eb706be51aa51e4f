using System.Text.Json;

namespace Aggregator.Compatibility.Tests;

/// <summary>What was recorded of a release, in its folder under Releases.</summary>
internal sealed class Release(string version)
{
    public static string ProjectFolder { get; } = Path.Combine(SharedMaterial.Checkout, "tests", "Compatibility.Tests");

    public static IEnumerable<string> Versions =>
        Directory.GetDirectories(Path.Combine(ProjectFolder, "Releases")).Select(Path.GetFileName);

    public string Folder => Path.Combine(ProjectFolder, "Releases", version);

    public string SurfaceFile => Path.Combine(Folder, "surface.txt");

    public string DumpFile(string kind) => Path.Combine(Folder, $"{kind}.sql");

    /// <summary>The secrets of the database's keys, by their holder.</summary>
    public string KeysFile(string kind) => Path.Combine(Folder, $"{kind}.keys.json");

    /// <summary>What the release answered from the database, by path.</summary>
    public string AnswersFile(string kind) => Path.Combine(Folder, $"{kind}.answers.json");

    public Dictionary<string, string> Keys(string kind) =>
        JsonSerializer.Deserialize<Dictionary<string, string>>(File.ReadAllText(KeysFile(kind)));

    public JsonObject Answers(string kind) => JsonNode.Parse(File.ReadAllText(AnswersFile(kind))).AsObject();

    public async Task<TestDatabase> RestoreAsync(string kind)
    {
        var database = await TestDatabase.CreateAsync(kind);
        await database.ExecuteAsync(await File.ReadAllTextAsync(DumpFile(kind)));
        return database;
    }
}
