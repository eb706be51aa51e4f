using Aggregator.Domain;
using Aggregator.Formats;
using Aggregator.Planning.Live;

namespace Aggregator.Studies.Replay;

public static class MissingPrices
{
    /// <summary>Fills the gaps in a scenario's prices with marked estimates.</summary>
    /// <param name="past">The prices of earlier days, which the estimates go by too.</param>
    /// <param name="note">Told how much was estimated.</param>
    public static PlanInput Estimate(PlanInput input, IReadOnlyList<PricePeriod> past, Action<string> note)
    {
        List<PricePeriod> published = [.. PastRecords.PricesBefore(input.Start, past), .. input.Prices];
        var prices = PriceForecast.Cover(published, input.Start, input.End, new LiveSettings());
        var estimates = prices.FindAll(price => price.IsEstimate);
        if (estimates.Count > 0)
        {
            var hours = estimates.Sum(price => (price.End - price.Start).TotalHours);
            note(
                $"Prices are missing for {hours:0.##} hours, first at {Seconds.Text(estimates[0].Start)}. "
                    + "They were estimated from other days."
            );
        }

        return input with
        {
            Prices = prices,
        };
    }
}
