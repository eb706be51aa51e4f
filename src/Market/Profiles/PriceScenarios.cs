using Aggregator.Planning;
using Aggregator.Planning.Live;
using NodaTime;

namespace Aggregator.Market;

/// <summary>Prices that might clear, one for each slot, made from the forecast and earlier days alone.</summary>
internal static class PriceScenarios
{
    public static readonly double[] Knobs = [0.15, 14, 0.5, 0.06, 3, 0.4, 1500, 2, 4, 1.5, 56];

    public static readonly TimeSpan LookBack = TimeSpan.FromDays(56);

    public static double[][] Draw(MarketSlots slots, double[] forecast, IReadOnlyList<PricePeriod> history, DateTimeZone timeZone)
    {
        var days = EarlierDays(slots, history, timeZone);
        var random = new Random(1);
        var weekend = timeZone.Local(slots.Start + ((slots.End - slots.Start) * 0.4)).Date;
        var weights = days.Select(day => Math.Exp(-day.Back / Knobs[1]) * (weekend.PlusDays(-day.Back).IsWeekend() == weekend.IsWeekend() ? Knobs[9] : 1)).ToArray();
        var total = weights.Sum();
        var spread = Math.Max(5, Spread(forecast));
        if (days.Count > 0) { spread = (spread + days.Select((d, i) => weights[i] * Spread(d.Prices)).Sum() / total) / 2; }
        double[] Pick()
        {
            if (days.Count == 0 || random.NextDouble() < Knobs[0]) { return forecast; }
            var at = random.NextDouble() * total;
            var index = 0;
            while (index < days.Count - 1 && (at -= weights[index]) > 0) { index++; }
            return days[index].Prices;
        }

        var scenarios = new double[(int)Knobs[6]][];
        for (var index = 0; index < scenarios.Length; index++)
        {
            var (a, b, c, d) = (Pick(), Pick(), Pick(), Pick());
            var mix = random.NextDouble() * Knobs[2];
            var push = Normal(random) * Knobs[5];
            var noise = Normal(random);
            var keep = Math.Exp(-1 / Knobs[4]);
            var prices = scenarios[index] = new double[forecast.Length];
            for (var slot = 0; slot < prices.Length; slot++)
            {
                if (slot % 4 == 0) { noise = (keep * noise) + (Math.Sqrt(1 - (keep * keep)) * Normal(random)); }
                prices[slot] = a[slot] + (mix * (b[slot] - a[slot])) + (push * (c[slot] - d[slot])) + (Knobs[3] * spread * noise);
            }
        }

        return scenarios;
    }

    private static double Spread(double[] prices)
    {
        var mean = prices.Average();
        return Math.Sqrt(prices.Average(price => (price - mean) * (price - mean)));
    }

    private static double Normal(Random random) => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    private static List<(int Back, double[] Prices)> EarlierDays(MarketSlots slots, IReadOnlyList<PricePeriod> history, DateTimeZone timeZone)
    {
        var times = Enumerable.Range(0, slots.Count).Select(slot => timeZone.Local(slots.StartOf(slot))).ToArray();
        var starts = history.Select(price => price.Start).ToArray();
        List<(int, double[])> days = [];
        for (var back = 1; back <= Knobs[10]; back++)
        {
            var prices = Array.ConvertAll(times, time => PriceAt(timeZone.Utc(time.PlusDays(-back))));
            if (!prices.Any(double.IsNaN))
            {
                days.Add((back, prices));
            }
        }

        return days;

        double PriceAt(DateTimeOffset time)
        {
            var found = Array.BinarySearch(starts, time);
            var index = found >= 0 ? found : ~found - 1;
            return index >= 0 && time < history[index].End ? history[index].PerMwh : double.NaN;
        }
    }
}
