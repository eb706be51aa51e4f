using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Market;

/// <summary>The cars to bid for before they have arrived.</summary>
public static class ExpectedFleet
{
    /// <summary>
    /// A scenario with the cars that its history leads one to expect, those from the evening before included.
    /// </summary>
    /// <param name="earlierPrices">In order, and over by the scenario's start.</param>
    public static PlanInput In(
        PlanInput scenario,
        SessionHistory history,
        IReadOnlyList<PricePeriod> earlierPrices,
        LiveSettings settings
    )
    {
        var start = scenario.Start - DeliveryWindow.Margin;
        var end = scenario.End + DeliveryWindow.Margin;
        var feeders = scenario.Feeders.Select(feeder => feeder.Id).ToHashSet();
        var expected = history.Expected(start, end).Where(session => feeders.Contains(session.FeederId));
        var longer = scenario with
        {
            Sessions = [.. expected.Select(session => Clipping.To(session, start, end)).OfType<Session>()],
            Prices = PriceForecast.Cover([.. earlierPrices, .. scenario.Prices], start, end, settings),
        };
        return DeliveryWindow.Cut(longer, scenario.Start, scenario.End);
    }
}
