using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>Turns the engine's optimum into runs that a charger can follow.</summary>
/// <remarks>
/// The steps are, in order: <see cref="LocalSearch"/> for few starts and early charging, <see cref="MinimumPower"/>,
/// <see cref="EnergyRecovery"/> for what that took from cars, and <see cref="StartReduction"/> if starts have a cost.
/// The first two work on groups of neighbouring cars, so their work grows linearly with the fleet.
/// </remarks>
internal static class Shaper
{
    // Cars trade with their neighbours in the tree. More of them find more, and cost more.
    public const int Neighbours = 128;

    // Less free capacity than this is rounding.
    private const long Watt = 1_000;

    /// <param name="draft">The engine's runs, which are changed in place.</param>
    /// <param name="cars">The cars that may be changed, in order.</param>
    public static void Shape(DraftPlan draft, int[] cars)
    {
        if (cars.Length == 0)
        {
            return;
        }

        var fleet = draft.Fleet;
        var stretchEnds = fleet.Objective.StretchEnds();
        var search = new LocalSearch(draft, stretchEnds);
        var hasMinimum = cars.Any(car => fleet.MinPowers[car] > Power.Zero);
        var solved = hasMinimum ? cars.ToDictionary(car => car, draft.EnergyOf) : [];
        var (passes, partners) = Effort((long)cars.Length * fleet.Grid.Count);
        EditInGroups(draft, cars, rows => search.Improve(rows, passes, partners));
        if (hasMinimum || fleet.HasExpected)
        {
            // A car that charges earlier in reserved capacity can still make way when the expected car comes, and has
            // more by then.
            int[] uncongested = fleet.HasExpected ? Array.FindAll(cars, car => HasSpareCapacity(draft, car)) : [];
            var priceClasses = fleet.Objective.PriceClasses();
            var minimumPower = new MinimumPower(draft, stretchEnds);
            draft.WithReserveReleased(() =>
            {
                EditInGroups(draft, uncongested, rows => search.Advance(rows, priceClasses));
                EditInGroups(draft, hasMinimum ? cars : [], minimumPower.Enforce);
            });
        }

        if (hasMinimum)
        {
            new EnergyRecovery(draft, solved).Run();
        }

        if (fleet.Objective.CountsStarts)
        {
            new StartReduction(draft).Merge(cars);
        }
    }

    /// <summary>
    /// Whether a car could draw more somewhere. One that cannot is part of a congestion, in which any move of its own
    /// would have the next plan share out the reserved capacity anew.
    /// </summary>
    private static bool HasSpareCapacity(DraftPlan draft, int car)
    {
        var stay = draft.Fleet.Cars[car];
        var feeder = draft.Fleet.FeederOfCar[car];
        return stay.SlotsBelowFullPower(draft.Runs[car]).Any(slot => draft.Capacity.Free(feeder, slot) > Watt);
    }

    private static void EditInGroups(DraftPlan draft, int[] cars, Action<ReadOnlySpan<ScheduleRow>> edit)
    {
        var rows = Enumerable
            .Range(0, Math.Min(cars.Length, Neighbours))
            .Select(_ => new ScheduleRow(draft.Fleet.Grid.Count))
            .ToArray();
        foreach (var group in cars.Chunk(Neighbours))
        {
            var loaded = rows.AsSpan(0, group.Length);
            for (var index = 0; index < group.Length; index++)
            {
                loaded[index].Load(draft, group[index]);
            }

            edit(loaded);
            foreach (var row in loaded)
            {
                row.Save(draft);
            }
        }
    }

    /// <summary>
    /// The search is cut short in large plans, by size and not by the clock, so that a plan repeats exactly.
    /// </summary>
    private static (int Passes, int Partners) Effort(long cells) =>
        cells switch
        {
            <= 200_000 => (4, 64),
            <= 2_000_000 => (2, 24),
            _ => (1, 8),
        };
}
