using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Market;

/// <summary>
/// How far the drivers' total need may be from its forecast, by leave-one-out cross-validation over earlier days.
/// </summary>
public static class ExpectedError
{
    /// <summary>
    /// Forecasts each earlier day's need by the mean of the others, so that no day is judged by a mean that holds it.
    /// </summary>
    public static BidError Of(IEnumerable<IEnumerable<Session>> days)
    {
        var needs = days.Select(day => day.Sum(session => session.MinEnergy.KilowattHours)).ToList();
        var total = needs.Sum();
        if (needs.Count < 2 || total == 0)
        {
            return new(0, null, null);
        }

        var error = needs.Average(need => Math.Abs(need - ((total - need) / (needs.Count - 1))));
        return new(needs.Count, Math.Round(error, 3), Math.Round(error / needs.Average(), 4));
    }
}
