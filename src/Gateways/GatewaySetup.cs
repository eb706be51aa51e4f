using Aggregator.Gateways.Entsoe;
using Aggregator.Gateways.Ocpp;
using Aggregator.Gateways.Ocpp.Connections;
using Aggregator.Gateways.OpenAdr;
using Aggregator.Gateways.Polling;
using Aggregator.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Aggregator.Gateways;

public static class GatewaySetup
{
    public static void AddOcpp(this IServiceCollection services, OcppSettings settings)
    {
        services
            .AddSingleton(settings)
            .AddSingleton<StationStore>()
            .AddSingleton<OcppEndpoint>()
            .AddSingleton<IPruner, TransactionPruner>();
        services
            .AddSingleton<ConnectionRegistry>()
            .AddHostedService(provider => provider.GetRequiredService<ConnectionRegistry>());
    }

    /// <summary>The endpoint checks each charger's own password, so it asks for no key.</summary>
    public static IEndpointConventionBuilder MapOcpp(this WebApplication app)
    {
        app.UseWebSockets();
        return app.MapGet("/ocpp/{chargerId}", app.Services.GetRequiredService<OcppEndpoint>().HandleAsync)
            .AllowAnonymous()
            .ExcludeFromDescription();
    }

    /// <summary>Adds a poller for each operator and zone that is configured, and so none by default.</summary>
    public static void AddPollers(
        this IServiceCollection services,
        IReadOnlyDictionary<string, OpenAdrSettings> operators,
        EntsoeSettings entsoe
    )
    {
        services.AddSingleton<PollServices>();
        foreach (var (name, settings) in operators)
        {
            services.AddSingleton<IHostedService>(provider => new OpenAdrPoller(
                name,
                settings,
                provider.GetRequiredService<PollServices>()
            ));
        }

        foreach (var zone in entsoe.Zones.Keys)
        {
            services.AddSingleton<IHostedService>(provider => new EntsoePoller(
                zone,
                entsoe,
                provider.GetRequiredService<PollServices>()
            ));
        }
    }
}
