using Google.OrTools.LinearSolver;

namespace Aggregator.Flexibility.Tests;

/// <summary>A case as a plain linear program for OR-Tools, in units. It knows nothing of flows. Minimum energy is soft.</summary>
internal sealed class LinearProgram : IDisposable
{
    private readonly Solver _solver = Solver.CreateSolver("GLOP");
    private readonly Case _case;
    private readonly Variable[,] _cells;

    public LinearProgram(Case of, Func<int, int, double> lower = null)
    {
        _case = of;
        _cells = new Variable[of.Cars.Count, of.Slots.Length];
        Missing = [.. of.Cars.Select(_ => Variable())];
        foreach (var (index, (car, _)) in of.Cars.Index())
        {
            foreach (var slot in of.Slots)
            {
                _cells[index, slot] = Variable(
                    slot >= car.FirstSlot && slot < car.EndSlot ? car.MaxPower.Kilowatts * of.Quarters[slot] : 0
                );
            }

            Require(Total(index), 0, Case.UnitsOf(car.MaxEnergy));
            Require([.. Total(index), (Missing[index], 1)], Case.UnitsOf(car.MinEnergy));
        }

        for (var node = 0; node < of.Parents.Length; node++)
        {
            foreach (var slot in of.Slots)
            {
                Require(Through(node, slot), (lower ?? of.Lower)(node, slot), of.Upper(node, slot));
            }
        }
    }

    public Variable[] Missing { get; }

    public Variable Variable(double most = double.PositiveInfinity) => _solver.MakeNumVar(0, most, "");

    public IEnumerable<(Variable, double)> Total(int car) => _case.Slots.Select(slot => (_cells[car, slot], 1.0));

    public IEnumerable<(Variable, double)> Through(int node, int slot) =>
        _case
            .Cars.Index()
            .Where(car => _case.IsBelow(car.Item.Node, node))
            .Select(car => (_cells[car.Index, slot], 1.0));

    public IEnumerable<(Variable, double)> Load(IEnumerable<int> slots, Func<int, double> weight = null) =>
        slots.SelectMany(slot =>
            Enumerable.Range(0, _case.Cars.Count).Select(car => (_cells[car, slot], weight?.Invoke(slot) ?? 1))
        );

    public void Require(IEnumerable<(Variable, double)> terms, double least, double most = double.PositiveInfinity)
    {
        if (least > most)
        {
            // Crossed bounds are no valid model, so say the same in two rows.
            Require(terms, least);
            least = double.NegativeInfinity;
        }

        var row = _solver.MakeConstraint(least, most);
        foreach (var (variable, weight) in terms)
        {
            row.SetCoefficient(variable, weight);
        }
    }

    /// <summary>Null if there is no solution.</summary>
    public double? Least(IEnumerable<(Variable, double)> terms)
    {
        var objective = _solver.Objective();
        objective.Clear();
        foreach (var (variable, weight) in terms)
        {
            objective.SetCoefficient(variable, weight);
        }

        objective.SetMinimization();
        return _solver.Solve() == Solver.ResultStatus.OPTIMAL ? objective.Value() : null;
    }

    public double? Most(IEnumerable<(Variable, double)> terms) =>
        -Least(terms.Select(term => (term.Item1, -term.Item2)));

    /// <summary>Finds the least value and keeps it there, so that the next objective ranks below this one.</summary>
    public double? Settle(IEnumerable<(Variable, double)> terms)
    {
        var fixedTerms = terms.ToArray();
        var least = Least(fixedTerms);
        if (least is { } value)
        {
            Require(fixedTerms, double.NegativeInfinity, value + 1e-9);
        }

        return least;
    }

    public double? SettleShortfall(Func<Car, bool> of = null) =>
        Settle(
            _case.Cars.Index().Where(car => of?.Invoke(car.Item.Car) ?? true).Select(car => (Missing[car.Index], 1.0))
        );

    public void Dispose() => _solver.Dispose();
}
