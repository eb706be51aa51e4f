using Aggregator.Aggregation;
using Aggregator.Api;
using Aggregator.Dispatch;
using Aggregator.Gateways;
using Aggregator.Ingest;
using Aggregator.Messaging;
using Aggregator.Planning.Live;
using Aggregator.Storage;

namespace Aggregator.Host.Service;

/// <summary>Puts the service together from its roles, in one way for <c>serve</c>, <c>demo</c> and the tests.</summary>
public static class AggregatorService
{
    /// <summary>
    /// The service, ready to start: its settings are valid, its database migrated and its addresses allowed.
    /// </summary>
    /// <param name="customize">Has the last word on the services, to replace the clock or add to the workers.</param>
    /// <param name="onlyGiven">
    /// Ignores appsettings.json and the environment, so that a trial never touches a real database or grid.
    /// </param>
    public static async Task<WebApplication> BuildAsync(
        IReadOnlyDictionary<string, string?> given,
        Action<WebApplicationBuilder>? customize = null,
        bool onlyGiven = false,
        CancellationToken cancellation = default
    )
    {
        var builder = ServiceConfiguration.CreateBuilder(given, onlyGiven);
        var roles = new RoleSet(builder.Configuration);
        AddServices(builder, roles);
        if (roles.Has(ServiceRole.Ocpp))
        {
            var readAgain = () => ServiceConfiguration.CreateBuilder(given, onlyGiven).Configuration;
            builder.Services.AddHostedService(provider =>
                ActivatorUtilities.CreateInstance<TagReloader>(provider, readAgain)
            );
        }

        customize?.Invoke(builder);

        var app = builder.Build();
        try
        {
            app.Services.ValidateSettings();
            var database = app.Services.GetRequiredService<Database>();
            await DatabaseStartup.MigrateAsync(
                database,
                () => ServiceConfiguration.CreateBuilder(given, onlyGiven),
                cancellation
            );
            await app.Services.GetRequiredService<KeyRing>().CheckListeningAsync(cancellation);
            MapRoutes(app, roles);
            return app;
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }
    }

    /// <summary>
    /// Workers start in this order and stop in reverse, so the bus outlives those that publish on it.
    /// </summary>
    private static void AddServices(WebApplicationBuilder builder, RoleSet roles)
    {
        var services = builder.Services;
        var configuration = builder.Configuration;
        services.RefuseAtStart(roles.Faults());
        services.AddSingleton(TimeProvider.System);
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(20));

        builder.AddTelemetry();
        services.AddStorage(configuration);
        services.AddIngest(configuration);
        services.AddMessaging(
            configuration,
            consumes: roles.Has(ServiceRole.Ingest),
            publishes: roles.Has(ServiceRole.Dispatch) || roles.Has(ServiceRole.Aggregation)
        );
        services.AddAggregation(configuration, runsWorkers: roles.Has(ServiceRole.Aggregation));
        services.AddDispatch(configuration, runsWorker: roles.Has(ServiceRole.Dispatch));
        services.AddOcpp(configuration, takesChargers: roles.Has(ServiceRole.Ocpp));
        services.AddPollers(configuration, polls: roles.Has(ServiceRole.Ingest));
        builder.AddApi();
        if (roles.Has(ServiceRole.Aggregation))
        {
            services.AddSessionExpiry(provider => provider.GetRequiredService<LiveSettings>().Zone());
            services.AddIneffectiveInputAlerts();
        }
    }

    private static void MapRoutes(WebApplication app, RoleSet roles)
    {
        app.UseApi();
        app.MapPrometheusScrapingEndpoint().RequireAuthorization(Policies.Read);
        if (roles.Has(ServiceRole.Api))
        {
            app.MapApi();
        }

        if (roles.Has(ServiceRole.Ocpp))
        {
            app.MapOcpp();
        }
    }
}
