using Aggregator.Domain;
using Aggregator.Planning;
using Google.OrTools.LinearSolver;

namespace Aggregator.Market.Tests;

/// <summary>
/// A problem as a plain linear program for OR-Tools, in kWh for each car and five minutes. It knows nothing of flows or of the
/// planner's slots. Only where a plan leaves a driver short does it take the planner's word, and lower that minimum.
/// </summary>
internal sealed class FleetProgram : IDisposable
{
    private const double TickHours = 5 / 60.0;

    private readonly Solver _solver = Solver.CreateSolver("GLOP");
    private readonly Variable[] _slots;

    public FleetProgram(PlanInput input)
    {
        var ticks = Enumerable
            .Range(0, 3 * input.Prices.Count)
            .Select(tick => input.Start.AddMinutes(5 * tick))
            .ToArray();
        var missing = Planner
            .Plan(input)
            .Shortfalls.ToDictionary(
                shortfall => shortfall.SessionId,
                shortfall => shortfall.Missing.KilowattHours + 1e-7
            );
        var cells = input
            .Sessions.Select(car =>
            {
                Variable[] row =
                [
                    .. ticks.Select(time =>
                        UpTo(time >= car.Arrival && time < car.Departure ? car.MaxPower.Kilowatts * TickHours : 0)
                    ),
                ];
                Require(
                    row,
                    car.MinEnergy.KilowattHours - missing.GetValueOrDefault(car.Id),
                    car.MaxEnergy.KilowattHours
                );
                return (car.FeederId, Row: row);
            })
            .ToList();

        foreach (var feeder in input.Feeders)
        {
            foreach (var (tick, time) in ticks.Index())
            {
                var limits = feeder.Limits.Where(limit => limit.Start <= time && time < limit.End).ToList();
                var load = feeder.BaseLoad.At(time).Kilowatts;
                var most = limits.Select(limit => limit.Bounds.Max).Append(feeder.Rating.Max).Min(max => max?.Kilowatts)
                    ?? 1e6;
                var least = limits.Max(limit => limit.Bounds.Min?.Kilowatts) ?? -1e6;
                var below = cells.Where(car => IsBelow(car.FeederId, feeder.Id)).Select(car => car.Row[tick]);
                Require(
                    below,
                    Math.Max(0, Math.Min(least, most) - load) * TickHours,
                    Math.Max(0, most - load) * TickHours
                );
            }
        }

        _slots = [.. input.Prices.Select(_ => UpTo(1e6))];
        foreach (var (slot, total) in _slots.Index())
        {
            Require(cells.SelectMany(car => car.Row.Skip(3 * slot).Take(3)), 0, 0).SetCoefficient(total, -1);
        }

        bool IsBelow(string id, string top) =>
            id is not null && (id == top || IsBelow(input.Feeders.Single(feeder => feeder.Id == id).ParentId, top));
    }

    public bool IsFeasible() => _solver.Solve() == Solver.ResultStatus.OPTIMAL;

    public double Least(IEnumerable<int> slots) => Minimise(slots.Select(slot => (_slots[slot], 1.0)));

    public double Most(IEnumerable<int> slots) => -Minimise(slots.Select(slot => (_slots[slot], -1.0)));

    /// <summary>The kWh in each slot at the least cost.</summary>
    public double[] Cheapest(IEnumerable<double> prices)
    {
        Minimise(_slots.Zip(prices));
        return [.. _slots.Select(slot => slot.SolutionValue())];
    }

    /// <summary>The least sum of absolute differences from a mean power in each slot. Null leaves a slot free.</summary>
    public double Deviation(IEnumerable<double?> powerKw)
    {
        List<(Variable, double)> gaps = [];
        foreach (var (slot, kw) in _slots.Zip(powerKw).Where(pair => pair.Second is not null))
        {
            var (under, over) = (UpTo(1e7), UpTo(1e7));
            Require([slot, under], kw.Value / 4, kw.Value / 4).SetCoefficient(over, -1);
            gaps.AddRange((under, 1), (over, 1));
        }

        return Minimise(gaps);
    }

    public void Dispose() => _solver.Dispose();

    private Variable UpTo(double most) => _solver.MakeNumVar(0, most, "");

    private Constraint Require(IEnumerable<Variable> sum, double least, double most)
    {
        var constraint = _solver.MakeConstraint(least, most);
        foreach (var term in sum)
        {
            constraint.SetCoefficient(term, 1);
        }

        return constraint;
    }

    private double Minimise(IEnumerable<(Variable Variable, double Weight)> terms)
    {
        var objective = _solver.Objective();
        objective.Clear();
        foreach (var (variable, weight) in terms)
        {
            objective.SetCoefficient(variable, weight);
        }

        objective.SetMinimization();
        Assert.True(IsFeasible());
        return objective.Value();
    }
}
