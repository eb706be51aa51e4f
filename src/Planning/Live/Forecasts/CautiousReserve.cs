using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>
/// Stands in for expected cars while there is no history: from an hour ahead, a share of the headroom is left for
/// whoever comes. Like an expected car, the room held goes to any real car that would otherwise be short.
/// </summary>
internal static class CautiousReserve
{
    private const double Share = 0.25;
    private const double MostShare = 0.9;

    // Ratings that stand for "no limit" would otherwise hold more than a set can count.
    private const double MostKilowattHours = 1e8;

    private static readonly TimeSpan Lead = TimeSpan.FromHours(1);

    public static List<Session> For(PlanInput problem, double reserve)
    {
        // Longer blocks in a large grid, where each is one more car at every feeder.
        var block = TimeSpan.FromHours(problem.Feeders.Count <= 300 ? 1 : 3);
        var start = (problem.Start + Lead).Ceiling(block);
        List<Session> held = [];
        if (start >= problem.End)
        {
            return held;
        }

        var grid = SlotEdges.Every(problem with { Prices = [new(start, problem.End, 0)] }, block);
        var tree = new FeederTree(problem.Feeders);
        var capacity = new ResidualCapacity(tree, grid);
        var share = Math.Min(MostShare, Share * reserve);
        var most = Power.FromKilowatts(MostKilowattHours / (problem.End - start).TotalHours / tree.Count);
        var minPowers = HighestMinPowers(problem, tree);
        for (var slot = 0; slot < grid.Count; slot++)
        {
            // Room that is merely held must not pass for the load that a position or a lower limit asks for.
            var from = grid.Start(slot);
            var to = grid.End(slot);
            var hasPosition = problem.Position.Any(period => period.Start < to && period.End > from);
            if (hasPosition || Enumerable.Range(0, tree.Count).Any(feeder => capacity.DeficitAt(feeder, slot) != 0))
            {
                continue;
            }

            var parts = Spread(tree, feeder => ToHold(capacity.FreeAt(feeder, slot), share, minPowers[feeder]));
            foreach (var part in parts)
            {
                var feederId = tree.Feeders[part.Feeder].Id;
                var power = Power.Min(part.Power, most);
                var energy = power * (to - from);
                held.Add(new("reserve", feederId, from, to, power, energy, energy) { IsExpected = true });
            }
        }

        return held;
    }

    /// <summary>A share that left less than a car's minimum power would in effect hold all of the room.</summary>
    private static double? ToHold(long? free, double share, long minPower) =>
        free >= minPower ? Math.Min(free.Value * share, free.Value - minPower) : free * share;

    /// <summary>For each feeder, the highest minimum power of a car at or below it, in milliwatts.</summary>
    private static long[] HighestMinPowers(PlanInput problem, FeederTree tree)
    {
        var highest = new long[tree.Count];
        foreach (var session in problem.Sessions.Where(session => session.MinPower > Power.Zero))
        {
            var power = session.MinPower.Milliwatts;
            var feeder = tree.IndexOf(session.FeederId);
            for (; feeder != FeederTree.None && highest[feeder] < power; feeder = tree.Parents[feeder])
            {
                highest[feeder] = power;
            }
        }

        return highest;
    }

    /// <summary>
    /// What to hold at each feeder itself. Room held below a feeder is held in it too, so children are scaled down
    /// together where they would hold more than their parent should.
    /// </summary>
    private static IEnumerable<HeldPower> Spread(FeederTree tree, Func<int, double?> wanted)
    {
        var own = new double[tree.Count];
        var below = new double[tree.Count];
        var scales = new double[tree.Count];
        for (var feeder = tree.Count - 1; feeder >= 0; feeder--)
        {
            own[feeder] = wanted(feeder) ?? below[feeder];
            var parent = tree.Parents[feeder];
            if (parent != FeederTree.None)
            {
                below[parent] += own[feeder];
            }
        }

        for (var feeder = 0; feeder < tree.Count; feeder++)
        {
            var parent = tree.Parents[feeder];
            var total = own[feeder] * (parent == FeederTree.None ? 1 : scales[parent]);
            scales[feeder] = below[feeder] > total ? total / below[feeder] : 1;
            var watts = (long)((total - below[feeder]) / 1_000);
            if (watts > 0)
            {
                yield return new(feeder, new(watts * 1_000));
            }
        }
    }

    private readonly record struct HeldPower(int Feeder, Power Power);
}
