using System.Diagnostics;

namespace Aggregator.TestSupport;

/// <summary><c>aggregator serve</c> as a process of its own, on a free loopback port. The caller's project must reference the host.</summary>
public sealed class ServiceProcess : IAsyncDisposable
{
    private ServiceProcess(ChildProcess process, Uri url) =>
        (Process, Http) = (process, new() { BaseAddress = url, Timeout = Wait.Patience });

    public ChildProcess Process { get; }

    public HttpClient Http { get; }

    /// <summary>How to run the <c>aggregator</c> command that was built with the caller.</summary>
    public static ProcessStartInfo Command(params string[] arguments) =>
        new(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Path.Combine(AppContext.BaseDirectory, "aggregator.dll"), .. arguments]
        )
        {
            // A process that is killed would leave its diagnostic pipes in the temporary folder.
            Environment = { ["DOTNET_EnableDiagnostics"] = "0" },
        };

    /// <summary>Starts the service and waits until it is ready.</summary>
    /// <param name="options">Those of <c>serve</c>, but for <c>--urls</c>. One like <c>Section:Name=value</c> is a setting.</param>
    public static async Task<ServiceProcess> StartAsync(params string[] options)
    {
        var service = Launch(options);
        try
        {
            await service.Process.UntilAsync(service.IsReadyAsync);
            return service;
        }
        catch
        {
            await service.DisposeAsync();
            throw;
        }
    }

    /// <summary>Starts the service and does not wait.</summary>
    public static ServiceProcess Launch(params string[] options)
    {
        var url = $"http://127.0.0.1:{FreePort.Take()}";
        var start = Command("serve", "--urls", url);
        foreach (var option in options)
        {
            if (
                !option.StartsWith('-')
                && start.ArgumentList[^1] is not ['-', '-', ..]
                && option.Split('=', 2) is [var name, var value]
            )
            {
                start.Environment[$"AGGREGATOR_{name.Replace(":", "__", StringComparison.Ordinal)}"] = value;
            }
            else
            {
                start.ArgumentList.Add(option);
            }
        }

        return new(new(start), new(url));
    }

    public Task<bool> IsReadyAsync() => AnswersAsync("/health/ready");

    public async Task<bool> AnswersAsync(string path)
    {
        try
        {
            using var response = await Http.GetAsync(path);
            return response.IsSuccessStatusCode;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await Process.DisposeAsync();
    }
}
