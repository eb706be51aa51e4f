namespace Aggregator.TestSupport;

/// <summary>The folder <c>shared</c> beside the checkout: real data, protocol schemas and checking tools that are not ours to ship.</summary>
public static class SharedMaterial
{
    /// <summary>The folder that holds the solution.</summary>
    public static string Checkout { get; } = FindCheckout(new(AppContext.BaseDirectory));

    /// <summary>A path within the folder. Where there is no such folder, the calling test is skipped.</summary>
    public static string PathOf(string relativePath)
    {
        var folder = Path.GetFullPath(Path.Combine(Checkout, "..", "shared"));

        // The prefix is how code that does not reference xunit asks it to skip.
        return Directory.Exists(Path.Combine(folder, "data"))
            ? Path.Combine(folder, relativePath)
            : throw new InvalidOperationException(
                "$XunitDynamicSkip$Not run: there is no folder of shared material beside the checkout."
            );
    }

    /// <summary>Runs one of the folder's tools, and throws with all it said unless it succeeds.</summary>
    public static Task<string> RunToolAsync(string tool, params string[] arguments) =>
        Shell.RunAsync(
            File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3",
            ["-B", PathOf($"tools/{tool}"), .. arguments]
        );

    private static string FindCheckout(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Aggregator.sln"))
            ? folder.FullName
            : FindCheckout(
                folder.Parent ?? throw new InvalidOperationException("The tests are not inside the checkout.")
            );
}
