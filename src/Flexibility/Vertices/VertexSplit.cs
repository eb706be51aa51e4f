namespace Aggregator.Flexibility;

/// <summary>A vertex of a set, and its share in a convex combination.</summary>
/// <param name="Weight">Above 0. The weights of a combination sum to 1.</param>
/// <param name="Vertex">The greedy point of one order of the slots, split among the cars within every bound.</param>
public readonly record struct WeightedVertex(double Weight, Allocation Vertex);

/// <summary>A profile written as a convex combination of at most T + 1 vertices of a set.</summary>
public sealed class VertexSplit
{
    private readonly Horizon _horizon;

    internal VertexSplit(Horizon horizon, WeightedVertex[] vertices, IReadOnlyList<Energy> asked)
    {
        _horizon = horizon;
        Vertices = vertices;
        Profile =
        [
            .. asked.Select(
                (_, slot) => Rounded(vertices.Sum(part => part.Weight * part.Vertex.Profile[slot].Millijoules))
            ),
        ];
        Error = new(asked.Zip(Profile, (left, right) => Math.Abs((left - right).Millijoules)).Max());
    }

    /// <summary>The vertices with their weights, heaviest first.</summary>
    public IReadOnlyList<WeightedVertex> Vertices { get; }

    /// <summary>
    /// What the combination sums to in each slot: of all the set's profiles, the nearest to the one asked for.
    /// </summary>
    public IReadOnlyList<Energy> Profile { get; }

    /// <summary>
    /// The largest difference in any slot from the profile asked for. It is far below 1 Wh if that is in the set.
    /// </summary>
    public Energy Error { get; }

    /// <summary>One car's energy in each slot: the same combination of its part in each vertex.</summary>
    /// <param name="car">Its index in <see cref="FlexibilitySet.Cars"/>.</param>
    public IReadOnlyList<Energy> EnergyOf(int car)
    {
        var millijoules = new double[_horizon.Count];
        foreach (var (weight, vertex) in Vertices)
        {
            foreach (var run in vertex.Schedules[car].Span)
            {
                for (var slot = run.FirstSlot; slot < run.EndSlot; slot++)
                {
                    millijoules[slot] += weight * (run.Power * _horizon[slot]).Millijoules;
                }
            }
        }

        return Array.ConvertAll(millijoules, Rounded);
    }

    private static Energy Rounded(double millijoules) => new((long)Math.Round(millijoules));
}
