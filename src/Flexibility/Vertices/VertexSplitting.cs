namespace Aggregator.Flexibility;

/// <summary>Splits a profile among cars by way of the set's vertices.</summary>
public static class VertexSplitting
{
    /// <summary>The search ends this near to the profile, in millijoules: a thousandth of a watt hour.</summary>
    private const double CloseEnough = 3600;

    /// <summary>
    /// Writes a profile as a convex combination of at most T + 1 vertices, by Wolfe's minimum-norm-point method. Each
    /// vertex keeps every car's bounds and every nested box, and so does the combination. For a profile outside the set
    /// it gives the nearest one inside, by Euclidean distance; see <see cref="VertexSplit.Error"/>.
    /// </summary>
    /// <remarks>
    /// This takes hundreds of solves. Where only the schedules matter,
    /// <see cref="FlexibilitySet.Check(IReadOnlyList{Energy})"/> takes one.
    /// </remarks>
    /// <param name="set">A set that is not empty.</param>
    /// <param name="profile">The energy in each slot.</param>
    /// <param name="cancellationToken">Is looked at between solves.</param>
    /// <exception cref="ArgumentException">The profile has another number of slots.</exception>
    /// <exception cref="InvalidOperationException">
    /// The set is empty; see <see cref="FlexibilitySet.Attainable"/>.
    /// </exception>
    public static VertexSplit SplitIntoVertices(
        this FlexibilitySet set,
        IReadOnlyList<Energy> profile,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(set);
        ArgumentNullException.ThrowIfNull(profile);
        set.Horizon.RequireOnePerSlot(profile.Count, nameof(profile));
        set.WhyEmpty()?.Throw();

        // The profile becomes the origin. The unit keeps coordinates near 1, like the 1 that the affine hull puts
        // before them.
        var unit = Math.Max(1, set.Cars.Sum(car => (double)car.MaxEnergy.Millijoules) / Math.Sqrt(profile.Count));
        var options = new SolveOptions { ShareFairly = false };
        var search = new MinimumNormPoint<Allocation>(direction =>
        {
            var vertex = set.Cheapest(WithoutTies(direction), options);
            return (vertex, [.. vertex.Profile.Zip(profile, (energy, asked) => (energy - asked).Millijoules / unit)]);
        });

        var corral = search.Search(
            [.. profile.Select(energy => -energy.Millijoules / unit)],
            CloseEnough / unit,
            cancellationToken
        );
        var vertices = corral
            .Select(part => new WeightedVertex(part.Weight, part.Vertex))
            .OrderByDescending(part => part.Weight);
        return new(set.Horizon, [.. vertices], profile);
    }

    /// <summary>
    /// Prices with the same order and signs, but no ties. Between tied slots a solve may stop in the middle of an edge.
    /// </summary>
    private static double[] WithoutTies(double[] prices)
    {
        var ranks = new double[prices.Length];
        var rank = -prices.Count(price => price < 0);
        foreach (var slot in Enumerable.Range(0, prices.Length).OrderBy(slot => prices[slot]))
        {
            ranks[slot] = rank++ + 0.5;
        }

        return ranks;
    }
}
