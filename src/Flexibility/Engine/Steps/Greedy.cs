using System.Runtime.InteropServices;

namespace Aggregator.Flexibility.Engine;

/// <summary>
/// Makes a flow the cheapest one. It is the greedy algorithm on a generalized polymatroid (Edmonds 1970; Frank and
/// Tardos 1988), as a repair of any flow.
/// </summary>
/// <remarks>
/// <para>
/// A profile is cheapest exactly when, for every k, the k cheapest periods hold as much as they can. So the cheaper
/// half of the periods pulls all it can from the dearer half. No path then leads out of what the dearer half still
/// reaches, so the cars fall into two parts, and each half orders itself with its own cars. Energy above the cars'
/// minimum acts as one more period, priced zero.
/// </para>
/// <para>For k prices, each car takes part in about log k maximum flows.</para>
/// </remarks>
internal sealed class Greedy
{
    private readonly Router _router;
    private readonly Imbalances _imbalances;

    // The load that a period keeps when it gives to cheaper ones: that of its rewarded part, once those are settled.
    private readonly long[] _kept;

    private Greedy(Router router)
    {
        _router = router;
        _imbalances = router.Imbalances;
        _kept = new long[router.Flow.Network.Periods.Count];
    }

    public static void Run(Router router, Scope scope, MeritOrder meritOrder) =>
        new Greedy(router).Run(
            scope,
            CollectionsMarshal.AsSpan(meritOrder.Rewarded),
            CollectionsMarshal.AsSpan(meritOrder.Costly)
        );

    private void Run(Scope scope, ReadOnlySpan<Tranche[]> rewarded, ReadOnlySpan<Tranche[]> costly)
    {
        var unreached = default(Scope);
        _imbalances.ClearPeriods();
        if (!rewarded.IsEmpty)
        {
            Keep(rewarded);
            _imbalances.CarsTakeAll(scope);
            unreached = Pull(scope, rewarded, costly);
        }

        _imbalances.CarsGiveBack(scope);
        if (_imbalances.HasCarImbalances)
        {
            MakeSources(costly);
            _router.Route(scope);
        }

        _imbalances.ClearCars();
        Order(scope, costly);
        Array.Clear(_kept);
        Order(unreached, rewarded);
    }

    private void Order(Scope? scope, ReadOnlySpan<Tranche[]> groups)
    {
        if (scope is { IsEmpty: false } && groups.Length > 1)
        {
            var half = groups.Length / 2;
            Order(Pull(scope, groups[..half], groups[half..]), groups[..half]);
            Order(scope, groups[half..]);
        }
    }

    /// <summary>
    /// Moves all that can move from dear to cheap. The scope keeps the cars that the sources may still reach.
    /// </summary>
    /// <returns>The other cars, or null if the cheap periods are full and so have nothing to trade.</returns>
    private Scope? Pull(Scope scope, ReadOnlySpan<Tranche[]> cheap, ReadOnlySpan<Tranche[]> dear)
    {
        MakeSources(dear);
        foreach (var group in cheap)
        {
            foreach (var (period, upTo) in group)
            {
                // A period that is over its target stays the source that its dear part made it.
                if (_imbalances.Periods[period] == 0)
                {
                    _imbalances.PeriodTowards(period, upTo);
                }
            }
        }

        var before = scope.Copy();
        _router.RouteToPeriods(scope);
        return _imbalances.AnyPeriodWantsMore ? before.Without(scope) : null;
    }

    private void MakeSources(ReadOnlySpan<Tranche[]> groups)
    {
        _imbalances.ClearPeriods();
        foreach (var group in groups)
        {
            foreach (var (period, _) in group)
            {
                _imbalances.PeriodTowards(period, Math.Min(_kept[period], _router.Flow.Load(period)));
            }
        }
    }

    private void Keep(ReadOnlySpan<Tranche[]> groups)
    {
        foreach (var group in groups)
        {
            foreach (var (period, upTo) in group)
            {
                _kept[period] = upTo;
            }
        }
    }
}
