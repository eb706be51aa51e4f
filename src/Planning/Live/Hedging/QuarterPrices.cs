using Aggregator.Domain;

namespace Aggregator.Planning.Live;

/// <summary>
/// The price of each quarter hour from the present one to the horizon, and the price of going without.
/// </summary>
public sealed class QuarterPrices
{
    // The default follows the prices where they are high, so that it also suits currencies of a small unit.
    private const double DefaultUnmetCost = 1.2;
    private const double DefaultTimesMeanPrice = 12;

    public QuarterPrices(LiveInput input, DateTimeOffset end)
    {
        Start = input.Now.Floor(Times.QuarterHour);
        PerKwh = new double[(int)((end - Start) / Times.QuarterHour)];
        foreach (var price in PriceForecast.Cover(input.Prices, Start, end, input.Settings))
        {
            for (var from = price.Start; from < price.End; )
            {
                var quarter = (int)((from - Start) / Times.QuarterHour);
                var until = Times.Min(price.End, StartOf(quarter + 1));
                PerKwh[quarter] += price.PerMwh / 1000 * ((until - from) / Times.QuarterHour);
                from = until;
            }
        }

        MeanPerKwh = PerKwh.Average(Math.Abs);
        var unmetCost = input.Settings.UnmetCost ?? Math.Max(DefaultUnmetCost, DefaultTimesMeanPrice * MeanPerKwh);

        // The setting moves charging in time. It must never make leaving a car short the cheaper choice.
        UnmetCostPerKwh = Math.Max(unmetCost, Math.Max(0, PerKwh.Max()) + 0.001);
    }

    public DateTimeOffset Start { get; }

    public DateTimeOffset End => StartOf(PerKwh.Length);

    public double[] PerKwh { get; }

    public double MeanPerKwh { get; }

    public double UnmetCostPerKwh { get; }

    public static string DescribeUnmetCost(LiveSettings settings) =>
        settings.UnmetCost is { } cost
            ? FormattableString.Invariant($"{cost:0.####}")
            : FormattableString.Invariant(
                $"{DefaultUnmetCost}, or {DefaultTimesMeanPrice} times its mean price if that is more"
            );

    public DateTimeOffset StartOf(int quarter) => Start + (quarter * Times.QuarterHour);
}
