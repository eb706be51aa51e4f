using System.Diagnostics;

namespace Aggregator.Compatibility.Tests;

/// <summary>One version of the product: the folder of its program, and the source that this was built from.</summary>
internal sealed record Build(string Folder, string Source)
{
    public static Build Current { get; } = new(AppContext.BaseDirectory, SharedMaterial.Checkout);

    public ProcessStartInfo Command(params string[] arguments)
    {
        var start = ServiceProcess.Command(arguments);
        start.ArgumentList[0] = Path.Combine(Folder, "aggregator.dll");
        return start;
    }

    /// <summary>Runs a command that must succeed, and returns its standard output.</summary>
    public async Task<string> RunAsync(params string[] arguments) => (await Shell.RunAsync(Command(arguments))).Trim();

    public string ReadSource(string path) => File.ReadAllText(Path.Combine(Source, path));
}
