using Aggregator.Gateways.Entsoe;
using Aggregator.Gateways.Ocpp;
using Aggregator.Gateways.Ocpp.Connections;
using Aggregator.Gateways.Ocpp.Inventory;
using Aggregator.Gateways.Ocpp.Relay;
using Aggregator.Gateways.OpenAdr;
using Aggregator.Gateways.Polling;
using Aggregator.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Aggregator.Gateways;

public static class GatewaySetup
{
    /// <param name="takesChargers">
    /// Whether chargers connect to this process. The settings are validated either way.
    /// </param>
    public static void AddOcpp(this IServiceCollection services, IConfiguration configuration, bool takesChargers)
    {
        services.AddSettings<OcppSettings>(configuration.GetSection(OcppSettings.Section));
        if (!takesChargers)
        {
            return;
        }

        services.AddSingleton<StationStore>().AddSingleton<OcppEndpoint>().AddSingleton<IPruner, TransactionPruner>();
        services.AddSingleton<RelayStore>().AddSingleton<IPruner, RelayPruner>();
        services.AddSingleton<IRelayFactory, RelayFactory>();
        services.AddSingleton<IStationStore>(provider => provider.GetRequiredService<StationStore>());
        services.AddSingleton<IAlertStore>(provider => provider.GetRequiredService<AlertStore>());
        services
            .AddSingleton<StationPresence>()
            .AddSingleton<IStationPresence>(provider => provider.GetRequiredService<StationPresence>())
            .AddHostedService(provider => provider.GetRequiredService<StationPresence>());
        services
            .AddSingleton<ConnectionRegistry>()
            .AddHostedService(provider => provider.GetRequiredService<ConnectionRegistry>());
    }

    /// <summary>The endpoint checks each charger's own password, so it asks for no key.</summary>
    public static void MapOcpp(this WebApplication app)
    {
        app.UseWebSockets();

        // No rate limit: chargers on one mobile network share an address, and all return at once after an outage.
        app.MapGet("/ocpp/{chargerId}", app.Services.GetRequiredService<OcppEndpoint>().HandleAsync)
            .AllowAnonymous()
            .DisableRateLimiting()
            .ExcludeFromDescription();
    }

    /// <summary>Adds a poller for each operator and zone that is configured, and so none by default.</summary>
    /// <param name="polls">Whether this process polls. The settings are validated either way.</param>
    public static void AddPollers(this IServiceCollection services, IConfiguration configuration, bool polls)
    {
        var operators = AddOperatorSettings(services, configuration);
        var entsoe = services.AddSettings<EntsoeSettings>(configuration.GetSection(EntsoeSettings.Section));
        if (!polls)
        {
            return;
        }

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

    private static Dictionary<string, OpenAdrSettings> AddOperatorSettings(
        IServiceCollection services,
        IConfiguration configuration
    )
    {
        Dictionary<string, OpenAdrSettings> operators = [];
        foreach (var section in configuration.GetSection(OpenAdrSettings.Section).GetChildren())
        {
            if (string.IsNullOrEmpty(section.Value))
            {
                operators[section.Key] = services.AddSettings<OpenAdrSettings>(section, name: section.Key);
                continue;
            }

            var advice = "Put each OpenADR server's settings under a name of your choice";
            services.RefuseAtStart([$"{section.Path} is misplaced. {advice}, such as OpenAdr:grid:{section.Key}."]);
        }

        return operators;
    }
}
