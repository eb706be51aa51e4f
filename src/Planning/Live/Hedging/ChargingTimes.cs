using System.Buffers;

namespace Aggregator.Planning.Live;

/// <summary>A quarter hour in which a car should charge.</summary>
/// <param name="Taken">The chance that the car is still there and not yet full, and so takes the energy.</param>
/// <param name="LossIfSkipped">What doing without this quarter hour would lose, in the units of the worths.</param>
internal readonly record struct ChosenQuarter(int Quarter, double Taken, double LossIfSkipped);

/// <summary>
/// Chooses when one car should charge, when it may leave at any time and may be full at any energy.
/// </summary>
/// <remarks>
/// The car's need is cut into steps of a quarter hour's charging, which it takes in order. Giving it a step in a
/// quarter hour gains the worth of that energy, times the chance that the car is still there, times the chance that it
/// needs that step. Waiting for a lower price delays every later step too. A dynamic program over (quarter hour, step)
/// finds the choice with the greatest expected gain, in time and memory proportional to their product.
/// </remarks>
internal static class ChargingTimes
{
    /// <param name="present">For each quarter hour, the chance that the car is still there.</param>
    /// <param name="needed">For each step, the chance that the car needs it.</param>
    /// <param name="worths">
    /// For each quarter hour, what a step given in it is worth: the unmet cost less the price.
    /// </param>
    /// <param name="startCost">What a start costs, in the same units.</param>
    /// <param name="isCharging">Whether charging in the first quarter hour needs no start.</param>
    /// <returns>In order, and at most one for each step.</returns>
    public static List<ChosenQuarter> Choose(
        double[] present,
        double[] needed,
        double[] worths,
        double startCost,
        bool isCharging
    )
    {
        var steps = needed.Length;
        var advantages = ArrayPool<double>.Shared.Rent(present.Length * steps);
        Solve(present, needed, worths, startCost, advantages);

        List<ChosenQuarter> chosen = [];
        for (var quarter = 0; quarter < present.Length && chosen.Count < steps; quarter++)
        {
            var step = chosen.Count;
            var taken = present[quarter] * needed[step];
            var advantage = advantages[(quarter * steps) + step];

            // A tie goes to charging, whatever rounding makes of it.
            var threshold = (isCharging ? 0 : startCost) - (1e-9 * worths[quarter]);
            isCharging = advantage >= taken * threshold;
            if (isCharging)
            {
                chosen.Add(new(quarter, taken, advantage));
            }
        }

        ArrayPool<double>.Shared.Return(advantages);
        return chosen;
    }

    /// <summary>Works backwards in time to find, for each state, how much more charging gains than waiting.</summary>
    private static void Solve(double[] present, double[] needed, double[] worths, double startCost, double[] advantages)
    {
        // The best gain still to be had with so many steps given, for a car that is charging and for one that is
        // paused.
        var ifCharging = new double[needed.Length + 1];
        var ifPaused = new double[needed.Length + 1];
        for (var quarter = present.Length - 1; quarter >= 0; quarter--)
        {
            var reachable = Math.Min(needed.Length, quarter + 1);
            for (var step = 0; step < reachable; step++)
            {
                var taken = present[quarter] * needed[step];
                var charge = (taken * worths[quarter]) + ifCharging[step + 1];
                var wait = ifPaused[step];
                advantages[(quarter * needed.Length) + step] = charge - wait;
                ifCharging[step] = Math.Max(charge, wait);
                ifPaused[step] = Math.Max(charge - (taken * startCost), wait);
            }
        }
    }
}
