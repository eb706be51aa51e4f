using Aggregator.Api;
using Aggregator.Domain;
using Aggregator.Ingest;
using Aggregator.Messaging;
using Aggregator.Storage;
using Microsoft.Extensions.Configuration.Json;
using Microsoft.Extensions.FileProviders;

namespace Aggregator.Host.Service;

/// <summary>Puts the service together, in one way for <c>serve</c>, <c>demo</c> and the tests.</summary>
public static partial class AggregatorService
{
    /// <summary>A builder whose configuration is appsettings.json, then the environment, then the given settings.</summary>
    public static WebApplicationBuilder CreateBuilder(
        IReadOnlyDictionary<string, string?> given,
        bool onlyGiven = false
    )
    {
        try
        {
            // Settings are read once. Watching for changes would watch the whole working folder, the database included.
            var builder = WebApplication.CreateBuilder(
                new WebApplicationOptions
                {
                    ApplicationName = typeof(AggregatorService).Assembly.GetName().Name,
                    ContentRootPath = onlyGiven ? AppContext.BaseDirectory : null,
                    Args = ["--hostBuilder:reloadConfigOnChange=false"],
                }
            );

            // .NET looks in the working folder only, but people also keep the file beside the program, and start that from elsewhere.
            builder.Configuration.Sources.Insert(
                0,
                new JsonConfigurationSource
                {
                    FileProvider = new PhysicalFileProvider(AppContext.BaseDirectory),
                    Path = "appsettings.json",
                    Optional = true,
                }
            );
            builder.Configuration.AddEnvironmentVariables("AGGREGATOR_");
            if (onlyGiven)
            {
                builder.Configuration.Sources.Clear();
            }

            builder.Configuration.AddInMemoryCollection(given);
            builder.AddLogs();
            return builder;
        }
        catch (InvalidDataException broken)
        {
            throw new UsageException($"{broken.Message} {broken.GetBaseException().Message}");
        }
    }

    /// <summary>The service, ready to start: its database is there and migrated, and its addresses are allowed.</summary>
    /// <param name="customize">Has the last word on the services, to replace the clock or add to the workers.</param>
    /// <param name="onlyGiven">Ignores appsettings.json and the environment, so that a trial never touches a real database or grid.</param>
    public static async Task<WebApplication> BuildAsync(
        IReadOnlyDictionary<string, string?> given,
        Action<WebApplicationBuilder>? customize = null,
        bool onlyGiven = false,
        CancellationToken cancellation = default
    )
    {
        var builder = CreateBuilder(given, onlyGiven);
        var settings = ServiceSettings.Read(builder.Configuration);
        var listening = Listening.Of(settings.Urls, builder.Configuration);
        Listen(builder, settings);
        AddCore(builder.Services, settings);
        builder.AddTelemetry();
        builder.Services.AddBus(
            new()
            {
                Broker = settings.Broker,
                Tls = ServiceSettings.ReadSection<BrokerTls>(builder.Configuration, nameof(BrokerTls)),
                Consumes = settings.Has(Roles.Ingest),
            }
        );
        builder.Services.AddAccess(settings.RequestsPerSecond, listening).AddHealth();
        AddPlanning(builder, settings);
        AddMarket(builder, settings);
        AddGateways(builder, settings);
        AddConsole(builder, settings);
        customize?.Invoke(builder);

        var app = builder.Build();
        try
        {
            var database = app.Services.GetRequiredService<Database>();
            await DatabaseStartup.MigrateAsync(
                database,
                () => Listen(CreateBuilder(given, onlyGiven), settings),
                cancellation
            );
            await app.Services.GetRequiredService<KeyRing>().CheckListeningAsync(cancellation);
            Map(app, settings);
            return app;
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }
    }

    private static WebApplicationBuilder Listen(WebApplicationBuilder builder, ServiceSettings settings)
    {
        builder.WebHost.UseUrls(settings.Urls).UseSetting("http_ports", "").UseSetting("https_ports", "");
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = StatedLimits.MessageBytes);
        return builder;
    }

    private static void AddCore(IServiceCollection services, ServiceSettings settings)
    {
        services.AddSingleton(settings).AddSingleton(settings.Planning).AddSingleton(TimeProvider.System);
        services.AddSingleton(_ => settings.OpenDatabase()).AddSingleton<ChangeSignal>().AddSingleton<AlertStore>();
        services
            .AddSingleton<IngestMetrics>()
            .AddSingleton<Inbox>()
            .AddSingleton<IInbox>(provider => provider.GetRequiredService<Inbox>());
        services
            .AddSingleton(new RetentionSettings(settings.Retention))
            .AddSingleton(new SilentSessions(settings.SessionExpiry, settings.Planning.Zone()));
        services.AddSingleton<IPruner, InputPruner>().AddHostedService<Retention>();
        services.AddProblemDetails().AddExceptionHandler<OutageResponse>();
        services.ConfigureHttpJsonOptions(json => WireJson.Apply(json.SerializerOptions));
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(20));
    }

    private static void Map(WebApplication app, ServiceSettings settings)
    {
        app.UseExceptionHandler();
        app.UseStatusCodePages();
        app.UseAccess();
        app.MapHealth();
        app.MapPrometheusScrapingEndpoint().RequireAuthorization(Policies.Read);
        if (settings.Has(Roles.Api))
        {
            app.MapMessages();
            MapMarket(app);
            MapConsole(app);
        }

        if (settings.Has(Roles.Ocpp))
        {
            MapGateways(app);
        }
    }
}
