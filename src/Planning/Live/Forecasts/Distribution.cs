namespace Aggregator.Planning.Live;

/// <summary>A value seen in the past, which stands for values around it.</summary>
/// <param name="Spread">The scale of the logistic curve that smooths it.</param>
/// <param name="Weight">How many sessions it counts for.</param>
/// <param name="IsLowerBound">Whether the true value is only known to be at least this.</param>
public readonly record struct Observation(double Value, double Spread, double Weight, bool IsLowerBound = false);

/// <summary>
/// The probability distribution of a quantity that is not negative, such as hours of stay or kWh of need.
/// </summary>
public abstract class Distribution
{
    /// <summary>No value is taken to be impossible, so that a forecast can go on when a car outlasts it.</summary>
    private const double LeastChance = 1e-200;

    /// <summary>What is assumed when nothing is known but a mean.</summary>
    public static Distribution WithMean(double mean) => new Exponential(Math.Max(mean, 0.1));

    /// <summary>The chance that the quantity is above a value.</summary>
    public double ChanceAbove(double value) => value <= 0 ? 1 : Math.Max(LeastChance, Survival(value));

    /// <summary>
    /// The mean of what lies beyond a value, given that the quantity is above it, looking as far as a limit.
    /// </summary>
    public double MeanBeyond(double value, double limit)
    {
        const int Steps = 50;
        var step = Math.Max(0, limit - value) / Steps;
        var area = 0.0;
        for (var index = 0; index < Steps; index++)
        {
            area += step * ChanceAbove(value + ((index + 0.5) * step));
        }

        return area / ChanceAbove(value);
    }

    /// <summary>Learns from observations, beside which this distribution counts for a number of sessions.</summary>
    public Distribution Update(Observation[] observations, double ownWeight) =>
        observations.Length == 0 ? this : new Mixture(this, ownWeight, observations);

    /// <summary>This distribution, but for a share of the cases in which another holds.</summary>
    public Distribution MixedWith(Distribution other, double share) => new Blend(this, other, share);

    /// <summary>The same distribution as a table, for one that mixes many observations and is read often.</summary>
    public Distribution Tabulate(double step, int steps) => new Table(this, step, steps);

    protected abstract double Survival(double value);

    private sealed class Exponential(double mean) : Distribution
    {
        protected override double Survival(double value) => Math.Exp(-value / mean);
    }

    private sealed class Blend(Distribution first, Distribution second, double share) : Distribution
    {
        protected override double Survival(double value) =>
            double.Lerp(first.ChanceAbove(value), second.ChanceAbove(value), share);
    }

    private sealed class Mixture(Distribution prior, double priorWeight, Observation[] observations) : Distribution
    {
        private readonly double _totalWeight = priorWeight + observations.Sum(observation => observation.Weight);

        // Each observation's curve is scaled to start at 1: at zero, or at the bound beyond which the prior takes over.
        private readonly double[] _starts = Array.ConvertAll(observations, seen =>
            seen.IsLowerBound ? prior.ChanceAbove(seen.Value) : Logistic(seen.Value / seen.Spread)
        );

        protected override double Survival(double value)
        {
            var priorChance = prior.ChanceAbove(value);
            var sum = priorWeight * priorChance;
            for (var index = 0; index < observations.Length; index++)
            {
                var seen = observations[index];
                var chance = seen.IsLowerBound ? priorChance : Logistic((seen.Value - value) / seen.Spread);
                sum += seen.Weight * Math.Min(1, chance / _starts[index]);
            }

            return sum / _totalWeight;
        }

        private static double Logistic(double x) =>
            x switch
            {
                > 10 => 1,
                < -10 => 0,
                _ => 1 / (1 + Math.Exp(-x)),
            };
    }

    private sealed class Table(Distribution source, double step, int steps) : Distribution
    {
        // Filled as it is read; 0 marks an empty cell. Threads that fill one at once write the same value.
        private readonly double[] _chances = new double[steps + 1];

        protected override double Survival(double value)
        {
            var position = value / step;
            if (position >= steps)
            {
                return source.ChanceAbove(value);
            }

            var index = (int)position;
            return double.Lerp(Cell(index), Cell(index + 1), position - index);
        }

        private double Cell(int index)
        {
            if (_chances[index] == 0)
            {
                _chances[index] = source.ChanceAbove(index * step);
            }

            return _chances[index];
        }
    }
}
