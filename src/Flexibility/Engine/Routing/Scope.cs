namespace Aggregator.Flexibility.Engine;

/// <summary>
/// The cars that a search looks at, as segments of <see cref="Search.CarOrder"/>. A search sorts each segment so that
/// the cars it reached come first, so splitting a scope moves no car.
/// </summary>
internal sealed class Scope(List<Segment> segments)
{
    public List<Segment> Segments { get; } = segments;

    /// <summary>The cars that searches have dropped from this scope, because nothing can reach them any more.</summary>
    public List<Segment> Dropped { get; } = [];

    public bool IsEmpty => Segments.Count == 0;

    /// <summary>The dropped cars as a scope of their own.</summary>
    public Scope Rest()
    {
        // A segment loses its tail bit by bit, so the pieces of one node join up again.
        Dropped.Sort((one, other) => one.Start.CompareTo(other.Start));
        List<Segment> joined = [];
        foreach (var piece in Dropped)
        {
            if (joined.Count > 0 && joined[^1].Node == piece.Node)
            {
                joined[^1] = joined[^1] with { End = piece.End };
            }
            else
            {
                joined.Add(piece);
            }
        }

        return new(joined);
    }

    public Scope Copy() => new([.. Segments]);
}
