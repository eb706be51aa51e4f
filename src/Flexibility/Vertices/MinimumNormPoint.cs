namespace Aggregator.Flexibility;

/// <summary>
/// Finds the point of a polytope nearest the origin, given only a way to minimise a linear function over it.
/// <para>
/// It keeps a corral: affinely independent vertices whose hull's nearest point lies between them. Each round adds the
/// vertex that lies farthest back along the current point, then walks towards the nearest point of the larger hull and
/// drops each vertex whose weight reaches zero on the way. The norm falls every round, so no corral comes twice and the
/// search ends. Independence keeps a corral within dimension + 1 vertices. A round costs one linear minimisation and
/// O(dimension²).
/// </para>
/// <para>P. Wolfe, "Finding the nearest point in a polytope", Mathematical Programming 11 (1976).</para>
/// </summary>
/// <typeparam name="TVertex">What the caller knows of a vertex besides its coordinates.</typeparam>
internal sealed class MinimumNormPoint<TVertex>(Func<double[], (TVertex Vertex, double[] Point)> minimise)
{
    private readonly AffineHull _hull = new();
    private readonly List<(TVertex Vertex, double[] Point)> _corral = [];
    private readonly List<double> _weights = [];

    /// <summary>
    /// Searches until the point is within <paramref name="closeEnough"/> of the origin, or can come no nearer.
    /// </summary>
    public List<(TVertex Vertex, double Weight)> Search(
        double[] firstDirection,
        double closeEnough,
        CancellationToken cancellationToken
    )
    {
        var point = firstDirection;
        var norm = double.PositiveInfinity;
        while (norm > closeEnough && TryAdd(minimise(point), point))
        {
            cancellationToken.ThrowIfCancellationRequested();
            Settle();
            point = Combine();

            // In exact arithmetic the norm always falls. Once rounding stops it, nothing more is to be had.
            var before = norm;
            norm = Math.Sqrt(AffineHull.Dot(point, point));
            if (norm >= before)
            {
                break;
            }
        }

        return [.. _corral.Select((member, index) => (member.Vertex, _weights[index]))];
    }

    private bool TryAdd((TVertex Vertex, double[] Point) candidate, double[] point)
    {
        var leadsNearer = _corral.Count == 0 || AffineHull.Dot(point, candidate.Point) < AffineHull.Dot(point, point);
        if (!leadsNearer || !_hull.TryAdd(candidate.Point))
        {
            return false;
        }

        _corral.Add(candidate);
        _weights.Add(0);
        return true;
    }

    /// <summary>
    /// Moves the weights to the hull's nearest point, dropping vertices until that point lies between the rest.
    /// </summary>
    private void Settle()
    {
        while (true)
        {
            var target = _hull.NearestWeights();
            var step = 1.0;
            var leaving = -1;
            for (var index = 0; index < target.Length; index++)
            {
                var reachesZeroAt = _weights[index] <= 0 ? 0 : _weights[index] / (_weights[index] - target[index]);
                if (target[index] <= 0 && reachesZeroAt <= step)
                {
                    step = reachesZeroAt;
                    leaving = index;
                }
            }

            for (var index = 0; index < target.Length; index++)
            {
                _weights[index] =
                    leaving < 0 ? target[index] : _weights[index] + (step * (target[index] - _weights[index]));
            }

            if (leaving < 0)
            {
                return;
            }

            _hull.RemoveAt(leaving);
            _corral.RemoveAt(leaving);
            _weights.RemoveAt(leaving);
        }
    }

    private double[] Combine()
    {
        var point = new double[_corral[0].Point.Length];
        for (var index = 0; index < _corral.Count; index++)
        {
            AffineHull.AddScaled(point, _weights[index], _corral[index].Point);
        }

        return point;
    }
}
