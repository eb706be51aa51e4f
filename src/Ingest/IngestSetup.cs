using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.Extensions.Configuration;
using NodaTime;

namespace Aggregator.Ingest;

public static class IngestSetup
{
    /// <summary>Adds the inbox, which every process has: HTTP, the bus and the gateways all submit to it.</summary>
    public static void AddIngest(this IServiceCollection services, IConfiguration configuration)
    {
        services.AddSettings<IngestSettings>(configuration);
        services.AddSingleton<IngestMetrics>();
        services.AddSingleton<Inbox>();
        services.AddSingleton<IInbox>(provider => provider.GetRequiredService<Inbox>());
    }

    /// <summary>Adds the worker that tells of messages that were stored but do nothing.</summary>
    public static void AddIneffectiveInputAlerts(this IServiceCollection services) =>
        services.AddHostedService<IneffectiveInputWatcher>();

    /// <summary>Adds the worker that ends silent sessions.</summary>
    /// <param name="zone">Gives the time zone of the drivers' preferred departures.</param>
    public static void AddSessionExpiry(this IServiceCollection services, Func<IServiceProvider, DateTimeZone> zone)
    {
        services.AddSingleton(provider =>
        {
            var silence = TimeSpan.FromHours(provider.GetRequiredService<IngestSettings>().SessionExpiryHours);
            return new SilentSessions(silence, zone(provider));
        });
        services.AddHostedService<SessionExpiry>();
    }
}
