using System.Diagnostics;

namespace Aggregator.TestSupport;

public static class Shell
{
    /// <summary>Runs a program to its end and returns its standard output. It throws with all that was said unless the exit code is 0.</summary>
    public static Task<string> RunAsync(string program, params string[] arguments) =>
        RunAsync(new ProcessStartInfo(program, arguments));

    public static async Task<string> RunAsync(ProcessStartInfo start)
    {
        await using var child = new ChildProcess(start);
        var exitCode = await child.WaitForExitAsync();
        return exitCode == 0
            ? child.Output
            : throw new InvalidOperationException(
                $"{start.FileName} exited with {exitCode}:\n{child.Output}{child.Log}"
            );
    }
}
