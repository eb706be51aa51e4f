using System.Diagnostics;

namespace Aggregator.TestSupport;

/// <summary>Runs a shell command when this process ends, however it ends: the shell waits on a pipe, which the system then closes.</summary>
public sealed class Watchdog : IDisposable
{
    /// <summary>Also keeps each pipe from being closed by the garbage collector.</summary>
    private static readonly HashSet<Process> Waiting = [];

    private readonly Process shell;

    public Watchdog(string command, params string[] arguments)
    {
        var script = $"exec >/dev/null 2>&1; trap '' INT TERM HUP; read -r _ || {{ {command}; }}";
        shell = Process.Start(
            new ProcessStartInfo("sh", ["-c", script, "sh", .. arguments]) { RedirectStandardInput = true }
        ) ?? throw new InvalidOperationException("sh did not start.");
        lock (Waiting)
        {
            Waiting.Add(shell);
        }
    }

    /// <summary>Lets it go without running the command.</summary>
    public void Dispose()
    {
        lock (Waiting)
        {
            if (Waiting.Remove(shell))
            {
                shell.StandardInput.WriteLine();
                shell.StandardInput.Close();
                shell.Dispose();
            }
        }
    }
}
