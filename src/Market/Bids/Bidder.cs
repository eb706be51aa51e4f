using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Market;

/// <summary>Builds one zone's bids.</summary>
/// <param name="EarlierPrices">
/// In order, with any gaps. The exclusive group learns from them how prices may differ from the forecast.
/// </param>
public sealed record Bidder(
    string Zone,
    string Currency,
    IReadOnlyList<PricePeriod> EarlierPrices,
    MarketSettings Settings
)
{
    public const string DefaultZone = "default";
    public const string DefaultCurrency = "EUR";

    public static string ProfileName(int number) => $"p{number}";

    /// <summary>
    /// The bid over the input's horizon, as revision 1. It is a day-ahead bid if that horizon is one delivery day.
    /// </summary>
    /// <param name="betweenSteps">Called after each solve or so. It may wait, or throw.</param>
    public BidPublished Bid(PlanInput input, Action? betweenSteps = null)
    {
        var flexibility = FleetFlexibility.Of(input);
        var day = MarketDay.Containing(input.Start, Settings.Zone());
        var isDeliveryDay = day.Start == input.Start && day.End == input.End;
        var earlierDays = EarlierDays.Of(flexibility.Slots, EarlierPrices, Settings.Zone());
        var scenarios = PriceScenarios.Draw(flexibility.Slots, flexibility.Forecast, earlierDays);

        // The search runs on a smaller fleet if this one is large. What it chooses is then solved for the whole.
        var approximation = flexibility.Approximate();
        var chosen = ProfileGroup.Choose(flexibility.Forecast, scenarios, Settings.Profiles, prices =>
            Cheapest(approximation, prices)
        );
        var profiles = chosen
            .Select(member => approximation == flexibility ? member.Profile : Cheapest(flexibility, member.Prices))
            .DistinctBy(powerKw => string.Join(' ', powerKw))
            .ToList();
        return new()
        {
            Zone = Zone,
            Kind = isDeliveryDay ? BidKinds.DayAhead : BidKinds.Rolling,
            Revision = 1,
            Currency = Currency,
            DeliveryDay = isDeliveryDay ? day.Date : null,
            Start = flexibility.Slots.Start,
            SlotMinutes = (int)MarketSlots.Length.TotalMinutes,
            ForecastPerMwh = flexibility.Forecast,
            BaselineKw = profiles[0],
            Envelope = flexibility.Envelope(betweenSteps),
            Curves = flexibility.Curves((double)Settings.NordPool.MinPrice, betweenSteps),
            Profiles = [.. profiles.Select((powerKw, index) => new BidProfile(ProfileName(index + 1), powerKw))],
        };

        double[] Cheapest(FleetFlexibility fleet, double[] prices)
        {
            betweenSteps?.Invoke();
            return fleet.CheapestKw(prices);
        }
    }
}
