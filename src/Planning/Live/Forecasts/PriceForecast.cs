using Aggregator.Domain;
using NodaTime;

namespace Aggregator.Planning.Live;

/// <summary>Fills the gaps in published prices from the same time of day on the nearest earlier days.</summary>
public static class PriceForecast
{
    /// <summary>How far back published prices are of use.</summary>
    public static readonly TimeSpan LookBack = SeriesPeriod.PriceLookBack;

    /// <summary>
    /// Prices that cover [start, end) without a gap: the published ones, in order, and marked estimates between them.
    /// </summary>
    public static List<PricePeriod> Cover(
        IReadOnlyList<PricePeriod> published,
        DateTimeOffset start,
        DateTimeOffset end,
        LiveSettings settings
    )
    {
        List<PricePeriod> prices = [];
        var next = FirstEndingAfter(published, start);
        double? typical = null;
        for (var from = start; from < end; from = prices[^1].End)
        {
            if (next < published.Count && published[next].Start <= from)
            {
                prices.Add(published[next] with { Start = from, End = Times.Min(published[next].End, end) });
                next++;
                continue;
            }

            var quarter = from.Floor(Times.QuarterHour);
            var gapEnd = next < published.Count ? Times.Min(published[next].Start, end) : end;
            var until = Times.Min(quarter + Times.QuarterHour, gapEnd);
            var price = FromEarlierDays(published, quarter, settings.Zone()) ?? TypicalOnce();
            if (prices is [.., { IsEstimate: true } last] && last.PerMwh == price)
            {
                prices[^1] = last with { End = until };
            }
            else
            {
                prices.Add(new(from, until, price, IsEstimate: true));
            }
        }

        return prices;

        double TypicalOnce()
        {
            typical ??= Typical(published, settings);
            return typical.Value;
        }
    }

    /// <summary>A mean in which recent days, and days of the same kind, weigh more.</summary>
    private static double? FromEarlierDays(IReadOnlyList<PricePeriod> published, DateTimeOffset time, DateTimeZone zone)
    {
        var local = zone.Local(time);
        var sum = 0.0;
        var weights = 0.0;
        for (var back = 1; back <= LookBack.Days; back++)
        {
            var earlier = local.PlusDays(-back);
            var at = zone.Utc(earlier);
            var index = FirstEndingAfter(published, at);
            if (index < published.Count && published[index].Start <= at)
            {
                var weight = (earlier.Date.IsWeekend() == local.Date.IsWeekend() ? 4.0 : 1.0) / (1 + back);
                sum += weight * published[index].PerMwh;
                weights += weight;
            }
        }

        return weights > 0 ? Math.Round(sum / weights, 2) : null;
    }

    /// <summary>The mean of the last published week. It is never 0 or less, which would read as free energy.</summary>
    private static double Typical(IReadOnlyList<PricePeriod> published, LiveSettings settings)
    {
        var recent = published.Where(price => published[^1].End - price.End < LookBack).ToList();
        var mean =
            recent.Sum(price => price.PerMwh * (price.End - price.Start).TotalHours)
            / recent.Sum(price => (price.End - price.Start).TotalHours);
        return mean >= 0.01 ? Math.Round(mean, 2) : settings.DefaultPricePerMwh;
    }

    private static int FirstEndingAfter(IReadOnlyList<PricePeriod> prices, DateTimeOffset time)
    {
        var low = 0;
        var high = prices.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (prices[middle].End <= time)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
