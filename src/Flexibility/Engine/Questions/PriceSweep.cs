namespace Aggregator.Flexibility.Engine;

/// <summary>
/// Demand curves: what the cheapest profile takes in one period at every price, while the other periods keep theirs.
/// </summary>
/// <remarks>
/// <para>
/// Only the order of the prices matters, so a period's energy changes only where its price passes another period's, or
/// zero. There it trades energy with those periods alone. The sweep starts from the optimum, and moves the price down
/// and then up through these levels.
/// </para>
/// <para>After one solve, each period costs one small maximum flow for each distinct price.</para>
/// </remarks>
internal sealed class PriceSweep
{
    private readonly Solver _solver;
    private readonly Flow _optimum;
    private readonly IReadOnlyList<double> _prices;
    private readonly double[] _levels;

    private PriceSweep(FlexibilitySet set, SlotPartition periods, IReadOnlyList<double> prices)
    {
        var meritOrder = new MeritOrder(periods, period => prices[period]);
        _solver = new(set, meritOrder, new() { ShareFairly = false });
        _solver.MakeCheapest(meritOrder);
        _optimum = new(_solver.Flow.Network, 0);
        _optimum.CopyFrom(_solver.Flow);
        _prices = prices;
        _levels = [.. prices.Append(0).Distinct().Order()];
    }

    public static DemandStep[][] Curves(
        FlexibilitySet set,
        SlotPartition periods,
        IReadOnlyList<double> prices,
        IProgress<double>? progress
    ) => periods.Map(new PriceSweep(set, periods, prices).Curve, done => progress?.Report(done));

    private DemandStep[] Curve(int period)
    {
        // Entry k is the energy at prices from level k - 1 up to level k.
        var energies = new long[_levels.Length + 1];
        var own = Array.IndexOf(_levels, _prices[period]);
        _solver.Flow.CopyFrom(_optimum);
        for (var level = own; level >= 0; level--)
        {
            energies[level] = Undercut(period, _levels[level]);
        }

        _solver.Flow.CopyFrom(_optimum);
        var scope = _solver.FreeCars();
        for (var level = own; level < _levels.Length; level++)
        {
            energies[level + 1] = Exceed(period, _levels[level], scope);
        }

        List<DemandStep> steps = [new(double.NegativeInfinity, new(energies[0]))];
        for (var step = 1; step < energies.Length; step++)
        {
            if (energies[step] != energies[step - 1])
            {
                steps.Add(new(_levels[step - 1], new(energies[step])));
            }
        }

        return [.. steps];
    }

    /// <summary>
    /// The period's energy once it is just cheaper than a price, and has taken all it can from there.
    /// </summary>
    private long Undercut(int period, double price)
    {
        var router = _solver.Router;
        var scope = _solver.FreeCars();
        SetImbalances(period, Network.Unlimited, price, 0);
        if (price == 0)
        {
            router.Imbalances.CarsTakeAll(scope);
        }

        router.RouteToPeriods(scope);
        return _solver.Flow.Load(period);
    }

    /// <summary>The period's energy once it is just dearer than a price, and has given all it can to there.</summary>
    private long Exceed(int period, double price, Scope scope)
    {
        var router = _solver.Router;
        SetImbalances(period, 0, price, Network.Unlimited);
        if (price == 0)
        {
            router.Imbalances.CarsGiveBack(scope);
            router.Route(scope);
        }
        else
        {
            router.RouteToPeriods(scope);
        }

        return _solver.Flow.Load(period);
    }

    private void SetImbalances(int period, long load, double othersPrice, long othersLoad)
    {
        var imbalances = _solver.Router.Imbalances;
        imbalances.ClearCars();
        imbalances.ClearPeriods();
        for (var other = 0; other < _prices.Count; other++)
        {
            if (_prices[other] == othersPrice)
            {
                imbalances.PeriodTowards(other, othersLoad);
            }
        }

        imbalances.PeriodTowards(period, load);
    }
}
