namespace Aggregator.Flexibility.Engine;

/// <summary>Finds the envelope: the least and most energy in each period, and up to each period's end.</summary>
/// <remarks>
/// One flow is pushed to each extreme in turn. The cumulative bounds take two runs of <see cref="Greedy"/>, earliest
/// first and latest first. The bounds of single periods take two maximum flows a period.
/// </remarks>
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
        var cumulative = new Energy[order.Periods.Count];
        var sum = 0L;
        for (var period = 0; period < cumulative.Length; period++)
        {
            sum += solver.Flow.Load(period);
            cumulative[period] = new(sum);
        }

        return cumulative;
    }

    private static Energy Least(Solver solver, int period)
    {
        var router = solver.Router;
        var scope = solver.FreeCars();
        router.Imbalances.CarsGiveBack(scope);
        router.Imbalances.AllPeriodsTowards(Network.Unlimited);
        router.Imbalances.PeriodTowards(period, 0);
        router.Route(scope);
        return new(solver.Flow.Load(period));
    }

    private static Energy Most(Solver solver, int period)
    {
        var router = solver.Router;
        var scope = solver.FreeCars();
        router.Imbalances.CarsTakeAll(scope);
        router.Imbalances.AllPeriodsTowards(0);
        router.Imbalances.PeriodTowards(period, Network.Unlimited);
        router.RouteToPeriods(scope);
        return new(solver.Flow.Load(period));
    }
}
