using Aggregator.Aggregation.Bids;
using Aggregator.Aggregation.Plans;
using Aggregator.Market;
using Aggregator.Planning.Live;
using Aggregator.Storage;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Aggregator.Aggregation;

public static class AggregationSetup
{
    /// <summary>Adds the planning and market settings, and the zones' live state, which the API reads too.</summary>
    /// <param name="runsWorkers">Whether this process makes plans and bids.</param>
    public static void AddAggregation(this IServiceCollection services, IConfiguration configuration, bool runsWorkers)
    {
        var planning = services.AddSettings<LiveSettings>(configuration.GetSection("Planning"));
        var overrides = services.AddSettings<PlanningOverrides>(configuration);
        services.Replace(ServiceDescriptor.Singleton(overrides.ApplyTo(planning)));
        var market = services.AddSettings<MarketSettings>(configuration.GetSection(MarketSettings.Section));

        services.AddSingleton<LiveZones>();
        if (runsWorkers)
        {
            AddWorkers(services, market);
        }
        else
        {
            services.AddSingleton<LiveStateSource, OwnLiveState>();
        }
    }

    private static void AddWorkers(IServiceCollection services, MarketSettings market)
    {
        // A plan and a bid each fill every core with long work. Ingest, dispatch and lease renewals must not wait for
        // the thread pool to grow.
        ThreadPool.GetMinThreads(out var threads, out var ports);
        ThreadPool.SetMinThreads(Math.Max(threads, 8 * Environment.ProcessorCount), ports);

        services.AddSingleton<SharedLiveState>();
        services.AddSingleton<LiveStateSource>(provider => provider.GetRequiredService<SharedLiveState>());
        services.AddSingleton<PlanTelemetry>();
        services.AddHostedService<AggregationWorker>();

        services.AddSingleton<ZoneServices>();
        services.AddHostedService<AllotmentWorker>();
        if (market.BuildBids)
        {
            services.AddHostedService<BidWorker>();
        }
    }
}
