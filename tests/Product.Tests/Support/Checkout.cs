using System.Diagnostics;

namespace Aggregator.Product.Tests;

/// <summary>The repository's files that are not compiled.</summary>
internal static class Checkout
{
    private static readonly Lazy<Task> Packages = new(InstallAsync);

    public static string PathOf(string file) => Path.Combine(SharedMaterial.Checkout, file);

    public static string Read(string file) => File.ReadAllText(PathOf(file));

    /// <summary>Makes sure that the npm packages are there.</summary>
    public static Task InstallPackagesAsync() => Packages.Value;

    private static Task InstallAsync() => File.GetLastWriteTimeUtc(PathOf("node_modules/.package-lock.json")) >= File.GetLastWriteTimeUtc(PathOf("package-lock.json"))
        ? Task.CompletedTask
        : Shell.RunAsync(new ProcessStartInfo("npm", "ci") { WorkingDirectory = SharedMaterial.Checkout });
}
