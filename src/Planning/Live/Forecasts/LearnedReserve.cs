using Aggregator.Domain;

namespace Aggregator.Planning.Live;

/// <summary>
/// The cars that room is held for: those of a mean day, and a margin, since half of all days are busier. The margin is
/// that of the feeders that are likely to bind. Among few cars chance counts for more, so a tight street needs a wider
/// one than a town.
/// </summary>
internal static class LearnedReserve
{
    // The cars of about one night compete for the same room.
    private static readonly TimeSpan Window = TimeSpan.FromHours(12);

    public static IEnumerable<Session> For(PlanInput problem, SessionHistory history, double reserve)
    {
        var tree = new FeederTree(problem.Feeders);

        // Expected cars come on the quarter hour, so the reserve stays the same from one to the next.
        var start = problem.Start.Floor(Times.QuarterHour) + Times.QuarterHour;
        var spreads = Spreads(tree, history, start, Times.Min(problem.End, start + Window));
        return history.Expected(start, problem.End, ScaleAt).Select(car => ForcedInto(car, problem.End));

        double ScaleAt(string feederId) => tree.Has(feederId) ? reserve * Scale(spreads[tree.IndexOf(feederId)]) : 0;
    }

    /// <summary>
    /// Half a standard deviation over the mean for many cars, and more for few, whose energy has a long upper tail. The
    /// tenth on top is set by replays: beyond it, the cost rises and hardly a driver gains.
    /// </summary>
    private static double Scale(double spread) => 1.1 * (1 + (0.5 * spread) + (0.8 * spread * spread));

    /// <summary>
    /// For each feeder, the standard deviation over the mean of the energy that will arrive, up to 1. It is the largest
    /// on the way from the root, where a feeder counts for less the more room it has beside a tighter one above it.
    /// </summary>
    private static double[] Spreads(FeederTree tree, SessionHistory history, DateTimeOffset start, DateTimeOffset end)
    {
        var means = new double[tree.Count];
        var variances = new double[tree.Count];
        foreach (var (_, car) in history.Arrivals(start, end).Where(entry => tree.Has(entry.Car.FeederId)))
        {
            // Cars come independently of each other, so the variance is the sum of the squares of their energies.
            means[tree.IndexOf(car.FeederId)] += car.KilowattHours;
            variances[tree.IndexOf(car.FeederId)] += car.KilowattHours * car.KilowattHours / car.Cars;
        }

        tree.SumUpwards(means);
        tree.SumUpwards(variances);
        var tightest = new double[tree.Count];
        var spreads = new double[tree.Count];
        for (var feeder = 0; feeder < tree.Count; feeder++)
        {
            var parent = tree.Parents[feeder];
            if (parent != FeederTree.None)
            {
                tightest[feeder] = tightest[parent];
                spreads[feeder] = spreads[parent];
            }

            if (means[feeder] > 0)
            {
                var deviation = Math.Sqrt(variances[feeder]);
                var headroomKw = Headroom.MeanKilowatts(tree.Feeders[feeder], start, end);
                var tightness = (means[feeder] + (2 * deviation)) / (headroomKw + 0.001);
                tightest[feeder] = Math.Max(tightest[feeder], tightness);
                var weight = tightness > 0 ? tightness / tightest[feeder] : 0;
                spreads[feeder] = Math.Max(spreads[feeder], Math.Min(1, weight * deviation / means[feeder]));
            }
        }

        return spreads;
    }

    /// <summary>Nothing is known of the room beyond the horizon, so the reserve does not count on any.</summary>
    private static Session ForcedInto(Session expected, DateTimeOffset end)
    {
        if (expected.Departure <= end)
        {
            return expected;
        }

        var energy = expected.MinEnergy.Within(expected.MaxPower, end - expected.Arrival);
        return expected with { Departure = end, MinEnergy = energy, MaxEnergy = energy };
    }
}
