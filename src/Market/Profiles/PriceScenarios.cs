namespace Aggregator.Market;

/// <summary>Draws prices that might clear, one for each slot. The same input gives the same scenarios.</summary>
/// <remarks>
/// <para>
/// A scenario is a blend of two earlier days, plus shocks along the differences between others, plus autoregressive
/// noise. The forecast takes part as one of the days. Each scenario costs a few passes over the slots.
/// </para>
/// <para>
/// The parameters were fitted to the German day-ahead prices of 2019 and 2024; <c>bench bids year</c> judges a change.
/// </para>
/// </remarks>
internal sealed class PriceScenarios
{
    private const int Count = 2_500;
    private const double ForecastShare = 0.1;
    private const int Shocks = 3;
    private const double ShockSize = 0.26;

    /// <summary>
    /// Some days are much more volatile than others: all of a scenario's noise is scaled by a log-normal factor with
    /// this deviation.
    /// </summary>
    private const double VolatilitySpread = 0.3;

    /// <summary>Per MWh. Even a flat forecast is taken to be this uncertain.</summary>
    private const double LeastSpread = 5;

    /// <summary>
    /// As shares of a day's standard deviation, each with its correlation time in hours.
    /// </summary>
    private static readonly (double Size, double Hours)[] Drifts = [(0.04, 3), (0.15, 24)];

    private readonly Random _random = new(1);
    private readonly int _firstQuarter;
    private readonly int _slotsPerPrice;
    private readonly double[] _forecast;
    private readonly List<EarlierDay> _days;
    private readonly double _totalWeight;
    private readonly double _noise;

    private PriceScenarios(MarketSlots slots, double[] forecast, List<EarlierDay> days)
    {
        _firstQuarter = slots.Start.UtcDateTime.Minute / 15;
        _forecast = forecast;
        _days = days;
        _totalWeight = days.Sum(day => day.Weight);

        // Where an hour has one price, noise within it would spend profiles on differences that cannot arise.
        var isHourly = Enumerable
            .Range(1, forecast.Length - 1)
            .All(slot => (_firstQuarter + slot) % 4 == 0 || forecast[slot] == forecast[slot - 1]);
        _slotsPerPrice = isHourly ? 4 : 1;
        var spread = StandardDeviation(forecast);
        if (days.Count > 0)
        {
            var ofEarlierDays = days.Sum(day => day.Weight * StandardDeviation(day.Prices)) / _totalWeight;
            spread = (spread + ofEarlierDays) / 2;
        }

        // With few days to differ from, the noise must stand in for them.
        _noise = Math.Max(LeastSpread, spread) * Math.Max(1, 5 - days.Count);
    }

    public static double[][] Draw(MarketSlots slots, double[] forecast, List<EarlierDay> days)
    {
        var scenarios = new PriceScenarios(slots, forecast, days);
        return [.. Enumerable.Range(0, Count).Select(_ => scenarios.Next())];
    }

    private static double StandardDeviation(double[] prices)
    {
        var mean = prices.Average();
        return Math.Sqrt(prices.Average(price => (price - mean) * (price - mean)));
    }

    private static void AddDifference(double[] prices, double times, double[] to, double[] from)
    {
        for (var slot = 0; slot < prices.Length; slot++)
        {
            prices[slot] += times * (to[slot] - from[slot]);
        }
    }

    private double[] Next()
    {
        var first = PickDay();
        var scale = Math.Exp(VolatilitySpread * Normal());
        double[] prices = [.. first];
        AddDifference(prices, _random.NextDouble(), PickDay(), first);
        for (var shock = 0; shock < Shocks; shock++)
        {
            AddDifference(prices, scale * ShockSize * Normal(), PickDay(), PickDay());
        }

        foreach (var (size, hours) in Drifts)
        {
            AddDrift(prices, scale * size * _noise, hours);
        }

        return prices;
    }

    private void AddDrift(double[] prices, double size, double hours)
    {
        var drift = Normal();
        var kept = Math.Exp(-_slotsPerPrice / 4.0 / hours);
        for (var slot = 0; slot < prices.Length; slot++)
        {
            if ((_firstQuarter + slot) % _slotsPerPrice == 0)
            {
                drift = (kept * drift) + (Math.Sqrt(1 - (kept * kept)) * Normal());
            }

            prices[slot] += size * drift;
        }
    }

    private double[] PickDay()
    {
        var left = _random.NextDouble() * _totalWeight / (1 - ForecastShare);
        foreach (var day in _days)
        {
            left -= day.Weight;
            if (left < 0)
            {
                return day.Prices;
            }
        }

        return _forecast;
    }

    /// <summary>A standard normal number, by the Box–Muller transform.</summary>
    private double Normal() =>
        Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble())) * Math.Cos(Math.Tau * _random.NextDouble());
}
