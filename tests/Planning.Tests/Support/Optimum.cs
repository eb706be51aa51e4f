using Aggregator.Domain;
using Google.OrTools.LinearSolver;

namespace Aggregator.Planning.Tests;

/// <summary>The best score there is, by a plain linear program in continuous time. It ignores minimum powers.</summary>
internal static class Optimum
{
    public static Score Of(PlanInput input)
    {
        using var solver = Solver.CreateSolver("GLOP");
        var stretches = Referee.Stretches(input, []);
        var cells = input
            .Sessions.Select(session =>
                stretches.ConvertAll(stretch =>
                    Variable(
                        stretch.Start >= session.Arrival && stretch.Start < session.Departure
                            ? session.MaxPower.Kilowatts * stretch.Hours
                            : 0
                    )
                )
            )
            .ToList();
        List<Variable> missing = [],
            below = [];
        foreach (var (session, own) in input.Sessions.Zip(cells))
        {
            Bound(own, session.MinEnergy.KilowattHours, session.MaxEnergy.KilowattHours, missing);
        }

        foreach (var feeder in input.Feeders)
        {
            var cars = Referee.CarsBelow(input, feeder);
            foreach (var (index, (start, hours)) in stretches.Index())
            {
                var (least, most) = Referee.Box(feeder, start);
                Bound([.. cars.Select(car => cells[car][index])], least * hours, most * hours, below);
            }
        }

        return new(
            Settle([.. below.Select(miss => (miss, 1.0))]),
            Settle([.. missing.Select(miss => (miss, 1.0))]),
            Settle([
                .. cells.SelectMany(own =>
                    own.Zip(stretches, (cell, stretch) => (cell, Referee.PerKwh(input, stretch.Start)))
                ),
            ])
        );

        Variable Variable(double most) => solver.MakeNumVar(0, most, "");

        void Bound(List<Variable> sum, double softLeast, double most, List<Variable> misses)
        {
            misses.Add(Variable(softLeast));
            var (upper, lower) = (
                solver.MakeConstraint(0, most),
                solver.MakeConstraint(softLeast, double.PositiveInfinity)
            );
            sum.ForEach(cell => upper.SetCoefficient(cell, 1));
            sum.ForEach(cell => lower.SetCoefficient(cell, 1));
            lower.SetCoefficient(misses[^1], 1);
        }

        // Finds the least value and keeps it there, so that the next aim ranks below this one.
        double Settle(List<(Variable Variable, double Weight)> terms)
        {
            solver.Objective().Clear();
            terms.ForEach(term => solver.Objective().SetCoefficient(term.Variable, term.Weight));
            Assert.Equal(Solver.ResultStatus.OPTIMAL, solver.Solve());
            var least = solver.Objective().Value();
            var kept = solver.MakeConstraint(double.NegativeInfinity, least + 1e-7);
            terms.ForEach(term => kept.SetCoefficient(term.Variable, term.Weight));
            return least;
        }
    }
}
