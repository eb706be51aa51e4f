using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Aggregator.Product.Tests;

public sealed partial class TutorialTests
{
    /// <summary>The shell blocks run as one script. Each text block must be in its output, in order, with an ellipsis standing for anything.</summary>
    [Theory]
    [InlineData("docs/tutorial.md")]
    [InlineData("docs/garage.md")]
    public async Task A_guide_runs_and_prints_what_it_says(string page)
    {
        await NodePackages.InstallAsync();
        var blocks = Block()
            .Matches(Checkout.Read(page))
            .ToLookup(match => match.Groups[1].Value, match => match.Groups[2].Value);
        var script = string.Concat(blocks["sh"]).Replace("8080", $"{FreePort.Take()}", StringComparison.Ordinal);
        using var folder = new TempFolder();
        var start = new ProcessStartInfo("bash", ["-ec", $"trap 'kill $(jobs -p) 2>/dev/null || true' EXIT\n{script}"])
        {
            WorkingDirectory = folder.Path,
            Environment =
            {
                ["checkout"] = SharedMaterial.Checkout,
                ["PATH"] =
                    $"{AppContext.BaseDirectory}{Path.PathSeparator}{Environment.GetEnvironmentVariable("PATH")}",
            },
        };

        // A shell that is asked to end, and not killed, still stops the service.
        await using var shell = new ChildProcess(start, lastSignal: "TERM");

        Assert.True(await shell.WaitForExitAsync() == 0, shell.Output + shell.Log);
        var output = shell.Output;
        Assert.NotEmpty(blocks["text"]);
        var position = 0;
        foreach (
            var piece in blocks["text"]
                .SelectMany(text => text.Split(['\n', '…'], StringSplitOptions.RemoveEmptyEntries))
        )
        {
            position = output.IndexOf(piece, position, StringComparison.Ordinal);
            Assert.True(position >= 0, $"'{piece}' is missing from:\n{output}");
        }
    }

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();
}
