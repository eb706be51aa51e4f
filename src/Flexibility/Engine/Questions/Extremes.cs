namespace Aggregator.Flexibility.Engine;

/// <summary>The envelope: one flow is pushed to each extreme in turn.</summary>
internal static class Extremes
{
    public static Envelope Of(FlexibilitySet set, SlotPartition periods, IProgress<double>? progress)
    {
        // One greedy order is extreme on every prefix of that order at once.
        var earliest = new MeritOrder(periods, period => period - periods.Count);
        var latest = new MeritOrder(periods, period => periods.Count - period);
        var solver = new Solver(set, earliest, new() { ShareFairly = false });
        var mostCumulative = Cumulative(solver, earliest);
        var leastCumulative = Cumulative(solver, latest);
        var least = periods.Map(period => Least(solver, period), done => progress?.Report(done / 2));
        var most = periods.Map(period => Most(solver, period), done => progress?.Report((1 + done) / 2));
        return new(least, most, leastCumulative, mostCumulative);
    }

    private static Energy[] Cumulative(Solver solver, MeritOrder order)
    {
        solver.MakeCheapest(order);
        var sum = 0L;
        return [.. order.Periods.All.Select(period => new Energy(sum += solver.Flow.Load(period)))];
    }

    private static Energy Least(Solver solver, int period)
    {
        var (router, scope) = (solver.Router, solver.FreeCars());
        router.Imbalances.CarsGiveBack(scope);
        router.Imbalances.AllPeriodsTowards(Network.Unlimited);
        router.Imbalances.PeriodTowards(period, 0);
        router.Route(scope);
        return new(solver.Flow.Load(period));
    }

    private static Energy Most(Solver solver, int period)
    {
        var (router, scope) = (solver.Router, solver.FreeCars());
        router.Imbalances.CarsTakeAll(scope);
        router.Imbalances.AllPeriodsTowards(0);
        router.Imbalances.PeriodTowards(period, Network.Unlimited);
        router.RouteToPeriods(scope);
        return new(solver.Flow.Load(period));
    }
}
