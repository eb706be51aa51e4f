namespace Aggregator.Flexibility.Engine;

/// <summary>Cars of one rank that compete with each other.</summary>
/// <param name="Scope">These cars, and served cars of higher ranks, which may still change their timing.</param>
/// <param name="Rank">Their <see cref="Car.Rank"/>.</param>
/// <param name="OutranksOthers">Whether they have taken all that they could from cars of a lower rank.</param>
internal readonly record struct RankGroup(Scope Scope, long Rank, bool OutranksOthers);

/// <summary>Moves a shortfall to the lowest ranks: to expected cars first, and then to the lowest priorities.</summary>
/// <remarks>
/// Energy moves only from car to car, so the profile and its cost stay as they are. The upper half of the ranks takes
/// all that it can from the lower half. The cars that those still short can reach are then cut off from the others, so
/// each part orders its half of the ranks alone. A car is thus searched about log k times for k ranks.
/// </remarks>
internal sealed class Priorities(Router router)
{
    private readonly Car[] _cars = router.Flow.Network.Cars;

    /// <returns>The groups within which a shortfall is left to share.</returns>
    public List<RankGroup> Serve(Scope congested)
    {
        List<RankGroup> groups = [];
        Split(congested, highest: long.MaxValue, outranksOthers: false, groups);
        return groups;
    }

    /// <summary>
    /// Orders the ranks up to <paramref name="highest"/>. Cars above it have their minimum, and keep it.
    /// </summary>
    private void Split(Scope scope, long highest, bool outranksOthers, List<RankGroup> groups)
    {
        var ranks = RanksIn(scope, highest);
        if (ranks.Length == 0)
        {
            return;
        }

        if (ranks.Length == 1)
        {
            groups.Add(new(scope, ranks[0], outranksOthers));
            return;
        }

        var middle = ranks[ranks.Length / 2];
        var contested = TakeFromBelow(scope, middle, highest);
        var rest = scope.Without(contested);
        Split(contested, highest, outranksOthers: true, groups);
        Split(rest, middle - 1, outranksOthers, groups);
    }

    /// <returns>
    /// The cars from the middle rank up that are still short, with all of those ranks that compete with them.
    /// </returns>
    private Scope TakeFromBelow(Scope scope, long middle, long highest)
    {
        var imbalances = router.Imbalances.SetCars();
        foreach (var car in scope)
        {
            var rank = _cars[car].Rank;
            if (rank > highest)
            {
                imbalances[car] = 0;
            }
            else
            {
                imbalances[car] = rank >= middle ? router.Flow.BelowMinimum(car) : -router.Flow.Cars.Totals[car];
            }
        }

        var reached = scope.Copy();
        router.Route(reached);

        // A lower car that is left with less than the tolerance is still reached, but has its claim among its own rank.
        return reached.Where(car => _cars[car].Rank >= middle);
    }

    /// <summary>The distinct ranks up to a highest one, rising.</summary>
    private long[] RanksIn(Scope scope, long highest)
    {
        HashSet<long> ranks = [];
        long? last = null;
        foreach (var car in scope)
        {
            var rank = _cars[car].Rank;
            if (rank != last && rank <= highest)
            {
                ranks.Add(rank);
                last = rank;
            }
        }

        return [.. ranks.Order()];
    }
}
