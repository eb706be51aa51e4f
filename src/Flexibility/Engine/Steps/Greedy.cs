namespace Aggregator.Flexibility.Engine;

/// <summary>
/// The greedy algorithm on a generalized polymatroid (Edmonds 1970; Frank and Tardos 1988), as a repair of any flow.
/// </summary>
/// <remarks>
/// A profile is cheapest exactly when, for every k, the k cheapest periods hold as much as they can. So each group of periods
/// in turn pulls all it can from the dearer ones. Energy above the cars' minimum acts as one more period, priced zero.
/// Sources only ever go away, so a car that falls out of reach is never looked at again.
/// </remarks>
internal static class Greedy
{
    public static void Run(Router router, Scope scope, Openings openings)
    {
        var wishes = router.Wishes;
        var kept = new long[router.Flow.Network.Periods.Count];
        wishes.CarsKeep();
        if (openings.Rewarded.Count > 0)
        {
            wishes.CarsTakeAll(scope);
            Open(router, scope, openings.Rewarded, kept);
        }

        wishes.CarsGiveBack(scope);
        if (wishes.CarsHaveAny)
        {
            OfferAllAbove(router, kept);
            router.Route(scope);
        }

        wishes.CarsKeep();
        Open(router, scope, openings.Costly, kept);
    }

    private static void Open(Router router, Scope scope, List<Opening[]> groups, long[] kept)
    {
        foreach (var group in groups)
        {
            foreach (var (period, upTo) in group)
            {
                kept[period] = upTo;
            }

            OfferAllAbove(router, kept);
            foreach (var (period, upTo) in group)
            {
                router.Wishes.PeriodTowards(period, upTo);
            }

            router.RouteToPeriods(scope);
        }
    }

    private static void OfferAllAbove(Router router, long[] kept)
    {
        for (var period = 0; period < kept.Length; period++)
        {
            router.Wishes.PeriodTowards(period, Math.Min(kept[period], router.Flow.Load(period)));
        }
    }
}
