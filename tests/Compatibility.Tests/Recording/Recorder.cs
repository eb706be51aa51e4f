using System.Text.Json;

namespace Aggregator.Compatibility.Tests;

/// <summary>Runs a released build, and writes down what later versions are held to.</summary>
internal static class Recorder
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    public static async Task RecordAsync(Build build)
    {
        var release = new Release((await build.RunAsync("--version")).Split('+')[0]);
        if (Directory.Exists(release.Folder))
        {
            throw new InvalidOperationException($"{release.Folder} exists, and a recording is never replaced.");
        }

        Directory.CreateDirectory(release.Folder);
        await File.WriteAllLinesAsync(release.SurfaceFile, await Surface.ReadAsync(build));
        foreach (var kind in TestDatabase.Kinds)
        {
            await RecordDatabaseAsync(build, release, kind);
        }
    }

    private static async Task RecordDatabaseAsync(Build build, Release release, string kind)
    {
        using var database = await TestDatabase.CreateAsync(kind);
        var keys = await CreateKeysAsync(build, database);
        var key = keys["administrator"];
        var options = database.Options;
        await using (var service = new RunningService(build, Evening.Start, options, Evening.Settings) { Key = key })
        {
            await service.ReadyAsync();
            await Evening.PlayAsync(service, keys[Evening.OcppCharger]);

            // An orderly stop hands back the leases, which name this machine.
            Assert.Equal(0, await service.Process.StopAsync());
        }

        var dump = await database.DumpAsync();
        Assert.Empty((await database.ReadAllAsync())["lease_holders"].AsArray());
        await File.WriteAllTextAsync(release.DumpFile(kind), dump);
        await File.WriteAllTextAsync(release.KeysFile(kind), JsonSerializer.Serialize(keys, Indented) + '\n');

        await using var api = new RunningService(build, Evening.End, [.. options, "--roles", "api"]) { Key = key };
        await api.ReadyAsync();
        await File.WriteAllTextAsync(release.AnswersFile(kind), await ReadAnswersAsync(api));
    }

    private static async Task<Dictionary<string, string>> CreateKeysAsync(Build build, TestDatabase database)
    {
        Dictionary<string, string> keys = [];
        foreach (var role in new[] { "administrator", "grid-operator", "market", "viewer", "charger" })
        {
            keys[role] = await KeysAsync("create", "--role", role);
        }

        keys[Evening.OcppCharger] = await KeysAsync("create", "--role", "charger", "--charger", Evening.OcppCharger);
        keys["revoked"] = await KeysAsync("create", "--role", "administrator");
        await KeysAsync("revoke", keys["revoked"]);
        return keys;

        Task<string> KeysAsync(params string[] arguments) =>
            build.RunAsync(["keys", .. arguments, .. database.Options]);
    }

    /// <summary>A JSON object with a line for each path.</summary>
    private static async Task<string> ReadAnswersAsync(RunningService api)
    {
        List<string> paths =
        [
            "/v1/feeders",
            "/v1/feeders/substation",
            "/v1/feeders/street",
            "/v1/alerts",
            "/v1/rejections",
            "/v1/bids",
            $"/v1/bids/latest?zone={Evening.Zone}&kind=rolling",
            $"/v1/bids/latest?zone={Evening.Zone}&kind=day-ahead",
            $"/v1/positions?zone={Evening.Zone}&from=2026-01-15T23:00:00Z&to=2026-01-16T00:00:00Z",
            "/v1/sessions",
        ];
        foreach (var session in (await api.GetAsync("/v1/sessions"))["items"].AsArray())
        {
            paths.Add($"/v1/sessions/{Uri.EscapeDataString((string)session["sessionId"])}/setpoints");
        }

        List<string> lines = [];
        foreach (var path in paths)
        {
            lines.Add($"  \"{path}\": {await api.TextAsync(path)}");
        }

        return $"{{\n{string.Join(",\n", lines)}\n}}\n";
    }
}
