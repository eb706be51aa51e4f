using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Market;

/// <summary>
/// A large fleet in few cars, each of which stands for many. It answers prices much as the whole fleet does.
/// </summary>
/// <remarks>
/// The sessions are cut into equal groups, and one car is drawn from each and scaled by the size of its group. The draw
/// is seeded, so the same input gives the same sample.
/// </remarks>
internal static class FleetSample
{
    private const int Cars = 1_000;

    /// <summary>
    /// A feeder left with fewer of the sample's cars would bind by the luck of the draw, so its cars move up to its
    /// parent.
    /// </summary>
    private const int LeastCarsBelow = 20;

    /// <summary>A root without limits, for the cars of trees that are too small. No real feeder has this id.</summary>
    private const string TopId = "";

    /// <summary>The input itself if it is small.</summary>
    public static PlanInput Of(PlanInput input)
    {
        var scale = input.Sessions.Count / Cars;
        if (scale < 2)
        {
            return input;
        }

        var random = new Random(1);
        var sample = input
            .Sessions.Chunk(scale)
            .Select(group => Scaled(group[random.Next(group.Length)], group.Length))
            .ToList();
        var tree = new FeederTree(input.Feeders);
        var homes = Homes(tree, sample);
        var kept = homes.ToHashSet();
        return input with
        {
            Feeders = [.. tree.Feeders.Where(feeder => kept.Contains(feeder.Id)), new(TopId, null)],
            Sessions = sample.ConvertAll(session => session with { FeederId = homes[tree.IndexOf(session.FeederId)] }),
            FixedLoads =
            [
                .. input.FixedLoads.Select(load => load with { FeederId = homes[tree.IndexOf(load.FeederId)] }),
            ],
        };
    }

    /// <summary>
    /// For each feeder, the nearest at or above it that has enough cars. Parents come before their children.
    /// </summary>
    private static string[] Homes(FeederTree tree, List<Session> sample)
    {
        var below = new int[tree.Count];
        var homes = new string[tree.Count];
        sample.ForEach(session => below[tree.IndexOf(session.FeederId)]++);
        for (var feeder = tree.Count - 1; feeder >= 0; feeder--)
        {
            var parent = tree.Parents[feeder];
            if (parent != FeederTree.None)
            {
                below[parent] += below[feeder];
            }
        }

        for (var feeder = 0; feeder < tree.Count; feeder++)
        {
            var parent = tree.Parents[feeder];
            var homeAbove = parent == FeederTree.None ? TopId : homes[parent];
            homes[feeder] = below[feeder] >= LeastCarsBelow ? tree.Feeders[feeder].Id : homeAbove;
        }

        return homes;
    }

    private static Session Scaled(Session car, int times) =>
        new(
            car.Id,
            car.FeederId,
            car.Arrival,
            car.Departure,
            new Power(times * car.MaxPower.Milliwatts),
            new Energy(times * car.MinEnergy.Millijoules),
            new Energy(times * car.MaxEnergy.Millijoules)
        );
}
