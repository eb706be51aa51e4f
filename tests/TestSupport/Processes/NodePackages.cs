using System.Diagnostics;

namespace Aggregator.TestSupport;

/// <summary>The npm packages of the checkout's own package.json.</summary>
public static class NodePackages
{
    private static readonly Lazy<Task> Installed = new(() =>
        WrittenAt("node_modules/.package-lock.json") >= WrittenAt("package-lock.json")
            ? Task.CompletedTask
            : Shell.RunAsync(new ProcessStartInfo("npm", "ci") { WorkingDirectory = SharedMaterial.Checkout })
    );

    /// <summary>Installs them, unless they are there and newer than the lock file.</summary>
    public static Task InstallAsync() => Installed.Value;

    private static DateTime WrittenAt(string file) =>
        File.GetLastWriteTimeUtc(Path.Combine(SharedMaterial.Checkout, file));
}
