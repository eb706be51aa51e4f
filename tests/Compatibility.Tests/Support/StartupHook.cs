using System.Diagnostics;
using Aggregator.Compatibility.Tests;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

/// <summary>
/// Runs inside the program under test, through DOTNET_STARTUP_HOOKS, and gives its service the test's clock. It uses
/// only the framework's own hooks, so it works on a released build too. The runtime needs this name and no namespace.
/// </summary>
internal sealed class StartupHook : IObserver<DiagnosticListener>, IObserver<KeyValuePair<string, object>>
{
    public static void Initialize() => DiagnosticListener.AllListeners.Subscribe(new StartupHook());

    public void OnNext(DiagnosticListener value)
    {
        if (value.Name == "Microsoft.Extensions.Hosting")
        {
            value.Subscribe(this);
        }
    }

    public void OnNext(KeyValuePair<string, object> value)
    {
        if (value is { Key: "HostBuilding", Value: IHostBuilder host })
        {
            var clock = new FileClock(Environment.GetEnvironmentVariable(FileClock.Variable));
            host.ConfigureServices(services => services.AddSingleton<TimeProvider>(clock));
        }
    }

    public void OnCompleted() { }

    public void OnError(Exception error) { }
}
