namespace Aggregator.Flexibility.Engine;

/// <summary>Solves trees that share no limit side by side.</summary>
internal static class IndependentTrees
{
    // Fixed, not taken from the number of cores, so that every machine gives the same plan.
    private const int CarsPerBatch = 2000;

    public static Allocation Cheapest(FlexibilitySet set, MeritOrder meritOrder, SolveOptions options)
    {
        ReadOnlyMemory<ReadOnlyMemory<Run>> previous = options.Previous?.ToArray();

        // A position ties the trees together.
        var batches = options.Position is null or [] ? Batches(set) : [(set, 0)];
        var results =
            batches.Count == 1 ? [Solve(batches[0])] : batches.AsParallel().AsOrdered().Select(Solve).ToArray();
        return results.Length == 1
            ? results[0]
            : new(
                [
                    .. Enumerable
                        .Range(0, set.Horizon.Count)
                        .Select(slot => new Energy(results.Sum(result => result.Profile[slot].Millijoules))),
                ],
                [.. results.SelectMany(result => result.Schedules)],
                [
                    .. results.SelectMany(
                        (result, batch) =>
                            result.Shortfalls.Select(car => car with { Car = car.Car + batches[batch].FirstCar })
                    ),
                ],
                [.. results.SelectMany(result => result.LowerLimitMisses)]
            );

        Allocation Solve((FlexibilitySet Set, int FirstCar) batch)
        {
            var solver = new Solver(
                batch.Set,
                meritOrder,
                options,
                previous.IsEmpty ? default : previous.Span.Slice(batch.FirstCar, batch.Set.CarCount)
            );
            solver.MakeCheapest(meritOrder);
            return solver.Result();
        }
    }

    private static List<(FlexibilitySet Set, int FirstCar)> Batches(FlexibilitySet set)
    {
        List<(FlexibilitySet, int)> batches = [];
        List<FlexibilitySet> trees = [];
        var (firstCar, cars) = (0, 0);
        foreach (
            var tree in set.DepthFirst(intoBoxes: false).Where(part => part.Box is not null || part.Parts.Length == 0)
        )
        {
            if (cars >= CarsPerBatch)
            {
                batches.Add((FlexibilitySet.Sum(trees), firstCar));
                (trees, firstCar, cars) = ([], firstCar + cars, 0);
            }

            trees.Add(tree);
            cars += tree.CarCount;
        }

        return [.. batches, (FlexibilitySet.Sum(trees), firstCar)];
    }
}
