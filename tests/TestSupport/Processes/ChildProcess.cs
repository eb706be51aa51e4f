using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Aggregator.TestSupport;

/// <summary>A process that cannot outlive the tests, even if they are killed.</summary>
public sealed class ChildProcess : IAsyncDisposable
{
    private readonly Process process;
    private readonly Watchdog watchdog;
    private readonly StringBuilder output = new();
    private readonly StringBuilder log = new();
    private readonly Task reading;
    private readonly string lastSignal;

    /// <param name="lastSignal">The signal that ends it at once.</param>
    public ChildProcess(ProcessStartInfo start, string lastSignal = "KILL")
    {
        (start.RedirectStandardInput, start.RedirectStandardOutput, start.RedirectStandardError) = (true, true, true);
        process = Process.Start(start) ?? throw new InvalidOperationException($"{start.FileName} did not start.");
        this.lastSignal = lastSignal;
        watchdog = new("""kill -s "$1" "$2" """, lastSignal, Id);
        process.EnableRaisingEvents = true;
        process.Exited += (_, _) => watchdog.Dispose();
        reading = Task.WhenAll(CollectAsync(process.StandardOutput, output), CollectAsync(process.StandardError, log));
    }

    public int ProcessId => process.Id;

    public bool HasExited => process.HasExited;

    /// <summary>Its standard output so far.</summary>
    public string Output => Read(output);

    /// <summary>Its standard error so far.</summary>
    public string Log => Read(log);

    private string Id => process.Id.ToString(CultureInfo.InvariantCulture);

    /// <param name="signal">A name such as TERM, KILL, STOP or CONT.</param>
    public async Task SignalAsync(string signal)
    {
        using var kill = Process.Start("sh", ["-c", """kill -s "$1" "$2" 2>/dev/null""", "sh", signal, Id]);
        await kill.WaitForExitAsync();
    }

    /// <summary>Sends a signal, and returns the exit code.</summary>
    public async Task<int> StopAsync(string signal = "TERM")
    {
        if (!HasExited)
        {
            await SignalAsync(signal);
        }

        return await WaitForExitAsync();
    }

    public async Task<int> WaitForExitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Wait.Patience);

        // A grandchild may hold the pipes open for longer.
        await reading.WaitAsync(TimeSpan.FromSeconds(10)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return process.ExitCode;
    }

    /// <summary>Waits for a condition, but fails with the log as soon as the process has exited.</summary>
    public Task UntilAsync(Func<Task<bool>> condition) =>
        Wait.UntilAsync(
            async () =>
                await condition()
                || (
                    HasExited
                        ? throw new InvalidOperationException(
                            $"It exited with {await WaitForExitAsync()}:\n{Output}{Log}"
                        )
                        : false
                ),
            $"{process.StartInfo.FileName} is ready"
        );

    public async ValueTask DisposeAsync()
    {
        await StopAsync(lastSignal);
        watchdog.Dispose();
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }

    private static async Task CollectAsync(StreamReader reader, StringBuilder text)
    {
        while (await reader.ReadLineAsync() is { } line)
        {
            lock (text)
            {
                text.AppendLine(line);
            }
        }
    }
}
