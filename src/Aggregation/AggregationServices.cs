using Aggregator.Aggregation.Plans;
using Aggregator.Planning.Live;
using Aggregator.Storage.Mirrors;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Aggregator.Aggregation;

internal static class AggregationServices
{
    public static IServiceCollection AddAggregation(this IServiceCollection services, IConfiguration configuration)
    {
        services.TryAddSingleton(configuration.GetSection("Workers").Get<WorkerSettings>() ?? new());
        services.TryAddSingleton(configuration.GetSection("Planning").Get<LiveSettings>() ?? new());
        return services.AddMetrics().AddSingleton<PlanTelemetry>().AddHostedService<AggregationWorker>();
    }
}
