namespace Aggregator.Flexibility.Engine;

/// <summary>Solves trees that share no limit in parallel.</summary>
/// <remarks>
/// Without a position nothing ties such trees together, so the optimum of their sum is the sum of their optima. Small
/// trees are solved in batches, which keeps the cost of setting up a network low.
/// </remarks>
internal static class IndependentTrees
{
    // Fixed, not taken from the number of cores, so that every machine gives the same plan.
    private const int CarsPerBatch = 2000;

    public static Allocation Cheapest(FlexibilitySet set, MeritOrder meritOrder, SolveOptions options)
    {
        ReadOnlyMemory<ReadOnlyMemory<Run>> previous = options.Previous?.ToArray();

        // A position ties the trees together.
        var batches = options.Position is null or [] ? Batches(set) : [new(set, 0)];
        if (batches.Count == 1)
        {
            return Solve(batches[0]);
        }

        var results = batches.AsParallel().AsOrdered().Select(Solve).ToArray();
        return Combine(results, batches, set.Horizon);

        Allocation Solve(Batch batch)
        {
            var schedules = previous.IsEmpty ? default : previous.Span.Slice(batch.FirstCar, batch.Set.CarCount);
            var solver = new Solver(batch.Set, meritOrder, options, schedules);
            solver.MakeCheapest(meritOrder);
            return solver.Result();
        }
    }

    private static Allocation Combine(Allocation[] results, List<Batch> batches, Horizon horizon)
    {
        var profile = Enumerable
            .Range(0, horizon.Count)
            .Select(slot => new Energy(results.Sum(result => result.Profile[slot].Millijoules)));
        var schedules = results.SelectMany(result => result.Schedules);
        var shortfalls = results.SelectMany(
            (result, batch) => result.Shortfalls.Select(car => car with { Car = car.Car + batches[batch].FirstCar })
        );
        var misses = results.SelectMany(result => result.LowerLimitMisses);
        return new([.. profile], [.. schedules], [.. shortfalls], [.. misses]);
    }

    private static List<Batch> Batches(FlexibilitySet set)
    {
        List<Batch> batches = [];
        List<FlexibilitySet> trees = [];
        var firstCar = 0;
        var cars = 0;
        var independent = set.DepthFirst(intoBoxes: false)
            .Where(part => part.Box is not null || part.Parts.Length == 0);
        foreach (var tree in independent)
        {
            if (cars >= CarsPerBatch)
            {
                batches.Add(new(FlexibilitySet.Sum(trees), firstCar));
                trees = [];
                firstCar += cars;
                cars = 0;
            }

            trees.Add(tree);
            cars += tree.CarCount;
        }

        batches.Add(new(FlexibilitySet.Sum(trees), firstCar));
        return batches;
    }

    /// <summary>Some trees, and the index of their first car in the whole set.</summary>
    private readonly record struct Batch(FlexibilitySet Set, int FirstCar);
}
