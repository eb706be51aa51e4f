using Aggregator.Api;
using Aggregator.Ingest;
using Aggregator.Storage;
using Aggregator.Studies.Demo;

namespace Aggregator.Host.Service;

/// <summary>The embedded service on the demo's clock, with a database that is thrown away afterwards.</summary>
public sealed class DemoService(WebApplication app, DemoRun run, DirectoryInfo data) : IAsyncDisposable
{
    public WebApplication App => app;

    public DemoRun Run => run;

    public static async Task<DemoService> StartAsync(DemoDay day, string urls, CancellationToken cancellation)
    {
        var clock = new DemoClock(day.Input.Start);
        var data = Directory.CreateTempSubdirectory("aggregator-demo-");
        Dictionary<string, string?> settings = new()
        {
            [Listening.Setting] = urls,
            [nameof(StorageSettings.Data)] = data.FullName,

            // A bid with fewer profiles keeps up with the fast clock.
            ["Market:Profiles"] = "4",
            ["Logging:LogLevel:Default"] = "Warning",
            ["Logging:LogLevel:Microsoft.Hosting.Lifetime"] = "Warning",

            // The demo tells of its one bad message itself.
            [$"Logging:LogLevel:{typeof(Inbox).FullName}"] = "Error",
        };
        WebApplication? app = null;
        try
        {
            app = await AggregatorService.BuildAsync(
                settings,
                builder => builder.Services.AddSingleton<TimeProvider>(clock),
                onlyGiven: true,
                cancellation
            );
            var run = new DemoRun(app.Services, clock);
            await run.PrepareAsync(day, cancellation);
            await app.StartAsync(cancellation);
            return new(app, run, data);
        }
        catch
        {
            await (app?.DisposeAsync() ?? ValueTask.CompletedTask);
            data.Delete(recursive: true);
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
        data.Delete(recursive: true);
    }
}
