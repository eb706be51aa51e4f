using Aggregator.Storage;
using Aggregator.Storage.Mirrors;
using Aggregator.Storage.Setpoints;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Aggregator.Dispatch;

internal static class DispatchServices
{
    public static IServiceCollection AddDispatch(this IServiceCollection services, IConfiguration configuration)
    {
        services.TryAddSingleton(configuration.GetSection("Workers").Get<WorkerSettings>() ?? new());
        services.TryAddSingleton(configuration.GetSection("Dispatch").Get<DispatchSettings>() ?? new());
        return services.AddMetrics().AddSingleton<DispatchTelemetry>().AddSingleton<IPruner, SetpointPruner>().AddHostedService<DispatchWorker>();
    }
}
