using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning;

namespace Aggregator.Market;

/// <summary>Divides a zone's position among its trees, so that each can be planned alone.</summary>
/// <remarks>
/// One plan over the whole zone says what each tree takes, and each quarter hour is divided in proportion to that.
/// Where the plan misses the position, the miss is thus divided too: the parts always add up to what was bought, and a
/// tree that gains capacity or cars before the next allotment already moves the right way.
/// </remarks>
public static class Allotment
{
    /// <summary>By root feeder, a mean power for each market slot that the position covers.</summary>
    public static Dictionary<string, List<PowerPeriod>> Of(PlanInput zone)
    {
        var tree = new FeederTree(zone.Feeders);
        var roots = tree.Children(FeederTree.None).Select(root => tree.Feeders[root].Id).ToList();
        roots.Sort(StringComparer.Ordinal);
        var schedules = Planner.Plan(zone).Schedules;
        var planned = zone.Sessions.Zip(schedules, (session, schedule) => new FixedLoad(session.FeederId, schedule));
        var drawn = planned
            .Concat(zone.FixedLoads.Where(load => load.IsDrawn))
            .ToLookup(load => tree.RootOf(load.FeederId).Id, load => load.Power);
        var parts = roots.ToDictionary(root => root, _ => new List<PowerPeriod>());
        foreach (var bought in Positions.Quarters(zone))
        {
            var taken = roots.ConvertAll(root =>
                drawn[root].Sum(schedule => schedule.EnergyBetween(bought.Start, bought.End).Millijoules)
            );
            foreach (var (root, power) in roots.Zip(Divide(bought.Power, taken)))
            {
                parts[root].Add(bought with { Power = power });
            }
        }

        return parts;
    }

    /// <summary>
    /// Whether an earlier allotment still says, to a watt, all that a new one does. Replacing it would change schedules
    /// for no gain.
    /// </summary>
    public static bool IsCoveredBy(IEnumerable<PowerPeriod> parts, IEnumerable<PowerPeriod> earlier)
    {
        var byEnd = earlier.ToDictionary(part => part.End);
        return parts.All(part =>
            byEnd.TryGetValue(part.End, out var old)
            && old.Start <= part.Start
            && Math.Abs((old.Power - part.Power).Kilowatts) <= 0.001
        );
    }

    /// <summary>
    /// In proportion to the weights, or evenly if all are 0. Rounding the running sum loses no milliwatt.
    /// </summary>
    private static IEnumerable<Power> Divide(Power whole, List<long> weights)
    {
        weights = weights.Sum() > 0 ? weights : weights.ConvertAll(_ => 1L);
        var total = weights.Sum();
        var weightSoFar = 0L;
        var given = Power.Zero;
        foreach (var weight in weights)
        {
            weightSoFar += weight;
            var upToHere = new Power((long)((Int128)whole.Milliwatts * weightSoFar / total));
            yield return upToHere - given;
            given = upToHere;
        }
    }
}
