namespace Aggregator.Flexibility.Engine;

/// <summary>Decides whether the cars can meet some targets, with a proof either way.</summary>
/// <remarks>
/// One solve moves the flow as near to the targets as it gets. If it arrives, the flow is the split among the cars. If
/// not, one more search finds a minimum cut, whose periods are the violated set of slots.
/// </remarks>
internal static class ProfileCheck
{
    public static Membership Run(FlexibilitySet set, IReadOnlyList<Target> targets)
    {
        var towards = MeritOrder.Towards(set.Horizon, targets);
        var solver = new Solver(set, towards, new() { ShareFairly = false });
        solver.MakeCheapest(towards);
        var nearest = solver.Result();
        Emptiness.Of(nearest)?.Throw();

        var router = solver.Router;
        var flow = solver.Flow;
        var periods = towards.Periods;
        var asked = towards.Targets;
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
        var violated = periods
            .All.Where(period => asked[period] is not null && router.Search.ReachedPeriod(period) != isShort)
            .ToArray();
        var askedEnergy = new Energy(violated.Sum(period => asked[period] ?? 0));
        var bound = new Energy(violated.Sum(flow.Load));
        return new(new Violation([.. violated.SelectMany(periods.SlotsOf)], askedEnergy, bound));
    }
}
