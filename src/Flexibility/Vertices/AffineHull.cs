namespace Aggregator.Flexibility;

/// <summary>
/// Affinely independent points, and the point of their affine hull that is nearest the origin.
/// With a 1 put before each point, that is a least-squares fit to (1, 0, …, 0). The columns are kept as Q·R, so a point
/// joins or leaves in O(dimension²), and the condition number is not squared as it is by the normal equations.
/// </summary>
internal sealed class AffineHull
{
    /// <summary>
    /// A column that keeps less of its length than this, once the others are taken out, depends on them.
    /// </summary>
    private const double Dependent = 1e-12;

    private readonly List<double[]> _basis = [];
    private readonly List<double[]> _triangle = [];

    /// <summary>Adds a point, unless it lies in the hull already.</summary>
    public bool TryAdd(double[] point)
    {
        double[] rest = [1, .. point];
        var length = Math.Sqrt(Dot(rest, rest));
        var column = new double[_basis.Count + 1];

        // One pass of Gram–Schmidt loses orthogonality on nearly dependent columns; a second restores it.
        for (var pass = 0; pass < 2; pass++)
        {
            for (var row = 0; row < _basis.Count; row++)
            {
                var along = Dot(_basis[row], rest);
                column[row] += along;
                AddScaled(rest, -along, _basis[row]);
            }
        }

        var height = Math.Sqrt(Dot(rest, rest));
        column[^1] = height;
        if (height <= Dependent * length)
        {
            return false;
        }

        _basis.Add(Array.ConvertAll(rest, value => value / height));
        _triangle.Add(column);
        return true;
    }

    /// <summary>
    /// Drops a point. Each later column is left with one entry below the diagonal, which a Givens rotation clears.
    /// </summary>
    public void RemoveAt(int index)
    {
        _triangle.RemoveAt(index);
        for (var row = index; row < _triangle.Count; row++)
        {
            var radius = double.Hypot(_triangle[row][row], _triangle[row][row + 1]);
            var cos = _triangle[row][row] / radius;
            var sin = _triangle[row][row + 1] / radius;
            for (var column = row; column < _triangle.Count; column++)
            {
                Rotate(ref _triangle[column][row], ref _triangle[column][row + 1], cos, sin);
            }

            var upper = _basis[row];
            var lower = _basis[row + 1];
            for (var axis = 0; axis < upper.Length; axis++)
            {
                Rotate(ref upper[axis], ref lower[axis], cos, sin);
            }
        }

        _basis.RemoveAt(_basis.Count - 1);
    }

    /// <summary>The weights of the hull's point nearest the origin. They sum to 1, and may be negative.</summary>
    public double[] NearestWeights()
    {
        var weights = _basis.Select(column => column[0]).ToArray();
        for (var column = weights.Length - 1; column >= 0; column--)
        {
            weights[column] /= _triangle[column][column];
            AddScaled(weights.AsSpan(0, column), -weights[column], _triangle[column]);
        }

        var sum = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / sum);
    }

    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var sum = 0.0;
        for (var axis = 0; axis < left.Length; axis++)
        {
            sum += left[axis] * right[axis];
        }

        return sum;
    }

    public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> term)
    {
        for (var axis = 0; axis < sum.Length; axis++)
        {
            sum[axis] += factor * term[axis];
        }
    }

    private static void Rotate(ref double upper, ref double lower, double cos, double sin)
    {
        var rotatedUpper = (cos * upper) + (sin * lower);
        lower = (cos * lower) - (sin * upper);
        upper = rotatedUpper;
    }
}
