using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Configuration;

namespace Aggregator.Compatibility.Tests;

/// <summary>
/// The settings of Inputs/settings.json that a build reads. A section refuses names that it does not know, so a service
/// that starts knows them all. A setting outside a section is read if a wrong value for it is refused.
/// </summary>
internal static class SettingSurface
{
    private const string Unknown = "NoSuchSetting";

    private static readonly string[] Unsectioned =
    [
        "Urls",
        "Database",
        "Broker",
        "Roles",
        "Reserve",
        "RetentionDays",
        "RequestsPerSecond",
    ];

    public static async Task<List<string>> ReadAsync(Build build)
    {
        // The pollers call this, and get no answer.
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        using var folder = new TempFolder();
        var settings = (await File.ReadAllTextAsync(Path.Combine(Release.ProjectFolder, "Inputs", "settings.json")))
            .Replace("SERVER", $"{server.LocalEndpoint}", StringComparison.Ordinal)
            .Replace("FOLDER", folder["state"], StringComparison.Ordinal);
        await File.WriteAllTextAsync(folder["appsettings.json"], settings);
        await using (var service = new RunningService(build, Evening.Start, [], settings))
        {
            await service.ReadyAsync();
        }

        List<string> lines = File.Exists(folder["state/aggregator.db"]) ? ["Data"] : [];
        var configuration = new ConfigurationBuilder().AddJsonFile(folder["appsettings.json"]).Build();
        foreach (var section in configuration.GetChildren().Where(section => section.Value is null))
        {
            var prefix = section.Key == "OpenAdr" ? "OpenAdr__grid" : section.Key;
            if (await RefusesAsync(build, folder, $"{prefix}__{Unknown}", cause: Unknown))
            {
                var leaves = section.AsEnumerable().Where(entry => entry.Value is not null);
                lines.AddRange(leaves.Select(entry => entry.Key));
            }
        }

        foreach (var name in Unsectioned)
        {
            if (await RefusesAsync(build, folder, name, cause: name))
            {
                lines.Add(name);
            }
        }

        return lines;
    }

    private static async Task<bool> RefusesAsync(Build build, TempFolder folder, string name, string cause)
    {
        var start = build.Command("serve");
        start.WorkingDirectory = folder.Path;
        start.Environment[$"AGGREGATOR_{name}"] = "wrong";
        await using var process = new ChildProcess(start);
        await Wait.UntilAsync(() =>
            process.HasExited || process.Log.Contains("Now listening", StringComparison.Ordinal)
        );
        return process.HasExited
            && await process.WaitForExitAsync() == 2
            && process.Log.Contains(cause, StringComparison.Ordinal);
    }
}
