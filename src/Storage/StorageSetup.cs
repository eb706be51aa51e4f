using Microsoft.Extensions.Configuration;

namespace Aggregator.Storage;

public static class StorageSetup
{
    /// <summary>Adds the database with its stores and queries, and the deletion of old rows.</summary>
    public static void AddStorage(this IServiceCollection services, IConfiguration configuration)
    {
        services.AddSettings<StorageSettings>(configuration);
        services.AddSettings<WorkerSettings>(configuration.GetSection("Workers"));
        services.AddSingleton(provider => provider.GetRequiredService<StorageSettings>().OpenDatabase());
        services.AddSingleton<ChangeSignal>();

        services.AddSingleton<AlertStore>();
        services.AddSingleton<KeyStore>();
        services.AddSingleton<NoticeOutbox>();

        services.AddSingleton<ChargerQueries>();
        services.AddSingleton<GridQueries>();
        services.AddSingleton<MarketQueries>();
        services.AddSingleton<NoticeQueries>();
        services.AddSingleton<SetpointQueries>();

        services.AddSingleton<IPruner, InputPruner>();
        services.AddSingleton<IPruner, SetpointPruner>();
        services.AddHostedService<Retention>();
    }
}
