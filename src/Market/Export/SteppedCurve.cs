using Aggregator.Contracts;

namespace Aggregator.Market;

/// <summary>
/// Turns a staircase into the exchange's kind of curve: straight lines between points on the price and volume steps,
/// no two at one price. A stair becomes a slope one price step wide.
/// </summary>
public static class SteppedCurve
{
    /// <param name="atForecast">
    /// The volume, in steps, to take at the forecast price. Slots with equal forecasts have their stairs at that very price,
    /// and only this point makes the curves buy the baseline's energy together.
    /// </param>
    public static List<OrderPoint> Of(BidCurve curve, double forecast, long atForecast, NordPoolSettings settings)
    {
        var (lowest, highest) = (
            (long)(settings.MinPrice / settings.PriceStep),
            (long)(settings.MaxPrice / settings.PriceStep)
        );
        var pivot = Math.Clamp(Tick(forecast), lowest, highest);
        var stairs = curve
            .Points.Select(point =>
                (
                    Tick: Tick(point.PricePerMwh),
                    Steps: (long)Math.Round(point.PowerKw / 1000 / (double)settings.VolumeStepMw)
                )
            )
            .ToList();

        var ticks = stairs
            .SelectMany(stair => new[] { stair.Tick - 1, stair.Tick })
            .Concat([lowest, pivot - 1, pivot, pivot + 1, highest]);
        var points = ticks
            .Where(tick => tick >= lowest && tick <= highest)
            .Distinct()
            .Order()
            .Select(tick => (Tick: tick, Steps: StepsAt(tick)))
            .ToList();
        Thin(points, pivot, settings.MaxCurvePoints);
        return points.ConvertAll(point => new OrderPoint(
            point.Tick * settings.PriceStep,
            point.Steps * settings.VolumeStepMw
        ));

        long Tick(double price) => (long)Math.Round(price / (double)settings.PriceStep);

        long StepsAt(long tick)
        {
            var steps = stairs[Math.Max(0, stairs.FindLastIndex(stair => stair.Tick <= tick))].Steps;
            return tick < pivot ? Math.Max(steps, atForecast)
                : tick > pivot ? Math.Min(steps, atForecast)
                : atForecast;
        }
    }

    /// <summary>Drops the points that say nothing, and then those that say least until few enough are left. The pivot stays.</summary>
    private static void Thin(List<(long Tick, long Steps)> points, long pivot, int most)
    {
        while (true)
        {
            var (leastArea, weakest) = (double.PositiveInfinity, -1);
            for (var index = 1; index < points.Count - 1; index++)
            {
                var (left, point, right) = (points[index - 1], points[index], points[index + 1]);
                var area = Math.Abs(
                    ((double)(point.Tick - left.Tick) * (right.Steps - left.Steps))
                        - ((double)(right.Tick - left.Tick) * (point.Steps - left.Steps))
                );
                if (area < leastArea && point.Tick != pivot)
                {
                    (leastArea, weakest) = (area, index);
                }
            }

            if (weakest < 0 || (leastArea > 0 && points.Count <= most))
            {
                return;
            }

            points.RemoveAt(weakest);
        }
    }
}
