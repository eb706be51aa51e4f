using DotNet.Testcontainers.Containers;

namespace Aggregator.TestSupport;

/// <summary>What runs a throwaway server. It keeps its port and its data from a stop to the next start.</summary>
public interface IServerHost : IAsyncDisposable
{
    Task StartAsync();

    Task StopAsync();

    /// <summary>Runs a shell script where the server's own tools reach it, and returns the output. It throws if the script fails.</summary>
    Task<string> RunScriptAsync(string script, params string[] arguments);
}

public sealed class ContainerHost(IContainer container) : IServerHost
{
    /// <summary>Whether a Docker engine answers. <c>AGGREGATOR_TEST_SERVERS</c>, as <c>docker</c> or <c>local</c>, settles it unasked.</summary>
    public static Lazy<Task<bool>> IsAvailable { get; } = new(ProbeAsync);

    public Task StartAsync() => container.StartAsync();

    public Task StopAsync() => container.StopAsync();

    public async Task<string> RunScriptAsync(string script, params string[] arguments)
    {
        var result = await container.ExecAsync(["sh", "-c", script, "sh", .. arguments]);
        return result.ExitCode == 0
            ? result.Stdout
            : throw new InvalidOperationException($"The script failed:\n{result.Stdout}{result.Stderr}");
    }

    public ValueTask DisposeAsync() => container.DisposeAsync();

    private static async Task<bool> ProbeAsync()
    {
        if (Environment.GetEnvironmentVariable("AGGREGATOR_TEST_SERVERS") is { Length: > 0 } choice)
        {
            return choice == "docker";
        }

        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        string[] signs =
        [
            "/var/run/docker.sock",
            $"{home}/.docker/contexts",
            $"{Environment.GetEnvironmentVariable("XDG_RUNTIME_DIR")}/docker.sock",
        ];
        return (Environment.GetEnvironmentVariable("DOCKER_HOST") is { Length: > 0 } || signs.Any(Path.Exists))
            && await Shell.RunAsync("sh", "-c", "docker info >/dev/null 2>&1 && printf yes || true") is ['y', ..];
    }
}
