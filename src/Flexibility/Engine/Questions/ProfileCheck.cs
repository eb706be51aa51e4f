namespace Aggregator.Flexibility.Engine;

/// <summary>Moves a flow as near to targets as it gets. If it does not arrive, the minimum cut is the violated set of slots.</summary>
internal static class ProfileCheck
{
    public static Membership Run(FlexibilitySet set, IReadOnlyList<Target> targets)
    {
        var towards = MeritOrder.Towards(set.Horizon, targets);
        var solver = new Solver(set, towards, new() { ShareFairly = false });
        solver.MakeCheapest(towards);
        var nearest = solver.Result();
        Emptiness.Of(nearest)?.Throw();

        var (router, flow, periods, asked) = (solver.Router, solver.Flow, towards.Periods, towards.Targets);
        var isShort = periods.All.Any(period => flow.Load(period) < asked[period]);
        if (!isShort && !periods.All.Any(period => flow.Load(period) > asked[period]))
        {
            return new(nearest);
        }

        // Too much: the periods that nothing with energy to offer can reach. Too little: all that the excess can reach.
        if (isShort)
        {
            router.Imbalances.CarsTakeAll(router.AllCars());
        }

        foreach (var period in periods.All)
        {
            var keeps = asked[period] ?? (isShort ? 0 : Network.Unlimited);
            router.Imbalances.Periods[period] = flow.Load(period) > keeps ? -1 : 0;
        }

        router.Search.Run(router.AllCars(), router.Imbalances);
        int[] violated =
        [
            .. periods.All.Where(period => asked[period] is not null && router.Search.ReachedPeriod(period) != isShort),
        ];
        return new(
            new Violation(
                [.. violated.SelectMany(periods.SlotsOf)],
                new(violated.Sum(period => asked[period] ?? 0)),
                new(violated.Sum(flow.Load))
            )
        );
    }
}
