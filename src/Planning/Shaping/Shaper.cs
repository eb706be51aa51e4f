using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>Turns the engine's optimum into runs that a charger can follow.</summary>
internal static class Shaper
{
    // Cars trade with their neighbours in the tree. More of them find more, and cost more.
    private const int Neighbours = 128;

    /// <param name="draft">The engine's runs, which are changed in place.</param>
    /// <param name="cars">The cars that may be changed, in order.</param>
    /// <param name="targets">The position, whose periods no energy may leave.</param>
    public static void Shape(Draft draft, int[] cars, IReadOnlyList<Target> targets)
    {
        var stretchEnds = StretchEnds(draft.Fleet, targets);
        var (tidier, minimumPower) = (new Tidier(draft, stretchEnds), new MinimumPower(draft, stretchEnds));
        var hasMinimum = cars.Any(car => draft.Fleet.MinPowers[car] > Power.Zero);
        var solved = hasMinimum ? cars.ToDictionary(car => car, draft.EnergyOf) : [];
        var (passes, partners) = Effort((long)cars.Length * draft.Fleet.Grid.Count);
        var rows = Enumerable.Range(0, Math.Min(cars.Length, Neighbours)).Select(_ => new Row(stretchEnds.Length)).ToArray();
        foreach (var group in cars.Chunk(Neighbours))
        {
            var loaded = rows.AsSpan(0, group.Length);
            for (var index = 0; index < group.Length; index++)
            {
                loaded[index].Load(draft, group[index]);
            }

            tidier.Tidy(loaded, passes, partners);
            if (hasMinimum)
            {
                minimumPower.Enforce(loaded);
            }

            foreach (var row in loaded)
            {
                row.Save(draft);
            }
        }

        if (hasMinimum)
        {
            // First what the fair plan gave each car, so that nobody takes what another is about to need.
            var refill = new Refill(draft, slot => draft.Fleet.Prices[slot]);
            refill.Raise(cars, car => Energy.Min(solved[car], draft.Fleet.Cars[car].MinEnergy));
            refill.Raise(cars, car => draft.Fleet.Cars[car].MinEnergy);
        }
    }

    /// <summary>The search is cut short in large plans, by size and not by the clock, so that a plan repeats exactly.</summary>
    private static (int Passes, int Partners) Effort(long cells) => cells switch
    {
        <= 200_000 => (4, 64),
        <= 2_000_000 => (2, 24),
        _ => (1, 8),
    };

    /// <summary>For each slot, the end of the stretch of slots among which energy can move without changing the objective.</summary>
    private static int[] StretchEnds(Fleet fleet, IReadOnlyList<Target> targets)
    {
        var (prices, ends) = (fleet.Prices, new int[fleet.Grid.Count]);
        var cuts = targets.SelectMany(target => new[] { target.FirstSlot, target.EndSlot }).ToHashSet();
        for (var slot = ends.Length - 1; slot >= 0; slot--)
        {
            var next = slot + 1;
            var joins = next < ends.Length && fleet.Input.Objective == Objective.Cost && prices[slot] == prices[next] && !cuts.Contains(next);
            ends[slot] = joins ? ends[next] : next;
        }

        return ends;
    }
}
