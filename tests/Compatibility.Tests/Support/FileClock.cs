namespace Aggregator.Compatibility.Tests;

/// <summary>A clock that two processes share: it stands at a file's modification time. Timers run as usual.</summary>
internal sealed class FileClock(string path) : TimeProvider
{
    /// <summary>The environment variable that names the file to the program under test.</summary>
    public const string Variable = "COMPATIBILITY_CLOCK_FILE";

    public override DateTimeOffset GetUtcNow() => File.GetLastWriteTimeUtc(path);

    public void Set(DateTimeOffset time) => File.SetLastWriteTimeUtc(path, time.UtcDateTime);
}
