using Aggregator.Aggregation.Bids;
using Aggregator.Api;
using Aggregator.Domain;
using Aggregator.Market;

namespace Aggregator.Host.Service;

public static partial class AggregatorService
{
    /// <exception cref="UsageException">Names every setting at fault.</exception>
    public static MarketSettings ReadMarketSettings(IConfiguration configuration)
    {
        var market = ServiceSettings.ReadSection<MarketSettings>(configuration, MarketSettings.Section);
        var faults = string.Join(
            Environment.NewLine,
            market.Faults().Select(fault => $"{MarketSettings.Section}:{fault}")
        );
        return faults.Length == 0 ? market : throw new UsageException(faults);
    }

    private static void AddMarket(WebApplicationBuilder builder, ServiceSettings settings)
    {
        var market = ReadMarketSettings(builder.Configuration);
        builder.Services.AddSingleton(market).AddSingleton<LiveZones>().AddSingleton<FlexibilityQueries>();
        if (settings.Has(Roles.Aggregation))
        {
            builder
                .Services.AddSingleton<SharedLiveState>()
                .AddSingleton<LiveStateSource>(services => services.GetRequiredService<SharedLiveState>());
            builder.Services.AddSingleton<ZoneServices>().AddHostedService<AllotmentWorker>();
            if (market.BuildBids)
            {
                builder.Services.AddHostedService<BidWorker>();
            }
        }
        else
        {
            builder.Services.AddSingleton<LiveStateSource, OwnLiveState>();
        }
    }

    private static void MapMarket(WebApplication app) => app.MapMarketRoutes().RequireAuthorization(Policies.Read);
}
