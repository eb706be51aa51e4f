using Aggregator.Contracts;

namespace Aggregator.Market;

/// <summary>
/// Turns a staircase into the exchange's kind of curve: straight lines between points on the price and volume steps, no
/// two at one price.
/// </summary>
/// <remarks>
/// A stair becomes a slope one price step wide. If that makes too many points, the one whose triangle with its
/// neighbours has the least area is dropped, again and again. That is quadratic in the points, of which there are about
/// two for each stair.
/// </remarks>
internal static class SteppedCurve
{
    /// <param name="atForecast">
    /// The volume, in steps, to take at the forecast price. Slots with equal forecasts have their stairs at that very
    /// price, and only this point makes the curves buy the baseline's energy together.
    /// </param>
    public static List<OrderPoint> Of(BidCurve curve, double forecast, long atForecast, NordPoolSettings settings)
    {
        var lowest = (long)(settings.MinPrice / settings.PriceStep);
        var highest = (long)(settings.MaxPrice / settings.PriceStep);
        var pivot = Math.Clamp(Tick(forecast), lowest, highest);
        var stairs = curve.Points.Select(point => new Point(Tick(point.PricePerMwh), Steps(point.PowerKw))).ToList();

        var ticks = stairs
            .SelectMany(stair => new[] { stair.Tick - 1, stair.Tick })
            .Concat([lowest, pivot - 1, pivot, pivot + 1, highest]);
        var points = ticks
            .Where(tick => tick >= lowest && tick <= highest)
            .Distinct()
            .Order()
            .Select(tick => new Point(tick, StepsAt(tick)))
            .ToList();
        Thin(points, pivot, settings.MaxCurvePoints);
        return points.ConvertAll(point => new OrderPoint(
            point.Tick * settings.PriceStep,
            point.Steps * settings.VolumeStepMw
        ));

        long Tick(double price) => (long)Math.Round(price / (double)settings.PriceStep);

        long Steps(double powerKw) => (long)Math.Round(powerKw / 1000 / (double)settings.VolumeStepMw);

        long StepsAt(long tick)
        {
            if (tick == pivot)
            {
                return atForecast;
            }

            var steps = stairs[Math.Max(0, stairs.FindLastIndex(stair => stair.Tick <= tick))].Steps;
            return tick < pivot ? Math.Max(steps, atForecast) : Math.Min(steps, atForecast);
        }
    }

    /// <summary>
    /// Drops the points that say nothing, and then those that say least until few enough are left. The pivot stays.
    /// </summary>
    private static void Thin(List<Point> points, long pivot, int most)
    {
        while (true)
        {
            var leastArea = double.PositiveInfinity;
            var weakest = -1;
            for (var index = 1; index < points.Count - 1; index++)
            {
                var left = points[index - 1];
                var point = points[index];
                var right = points[index + 1];
                var area = Math.Abs(
                    ((double)(point.Tick - left.Tick) * (right.Steps - left.Steps))
                        - ((double)(right.Tick - left.Tick) * (point.Steps - left.Steps))
                );
                if (area < leastArea && point.Tick != pivot)
                {
                    leastArea = area;
                    weakest = index;
                }
            }

            if (weakest < 0 || (leastArea > 0 && points.Count <= most))
            {
                return;
            }

            points.RemoveAt(weakest);
        }
    }

    /// <summary>A price and a volume, each in whole steps of the exchange.</summary>
    private readonly record struct Point(long Tick, long Steps);
}
