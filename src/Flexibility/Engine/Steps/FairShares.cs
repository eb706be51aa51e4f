using System.Runtime.InteropServices;

namespace Aggregator.Flexibility.Engine;

/// <summary>
/// Shares the shortfall of a rank with max-min fairness: the smallest share is as large as it can be, then the next
/// smallest, and so on.
/// </summary>
/// <remarks>
/// <para>
/// A group of cars tries to level its shares. If it cannot, the cars that the poorest still reach sit behind a tighter
/// bottleneck, and the two sides level themselves apart. This is the decomposition algorithm (Fujishige 1980). Energy
/// moves only from car to car, so the profile and its cost stay as they are (Megiddo 1974).
/// </para>
/// <para>
/// Each group costs one maximum flow among its own cars. Each split leaves smaller groups, so n cars make fewer than
/// 2n.
/// </para>
/// </remarks>
internal sealed class FairShares(Router router, double tolerance)
{
    private readonly Flow _flow = router.Flow;
    private readonly List<int> _members = [];
    private readonly List<FillBin> _bins = [];
    private readonly List<long> _parts = [];

    public void Share(RankGroup peers)
    {
        var groups = new Stack<Scope>([peers.Scope]);
        while (groups.TryPop(out var group))
        {
            if (!AskForEqualShares(group, peers.Rank))
            {
                continue;
            }

            var poorer = group.Copy();
            router.Route(poorer);
            if (AnyStillBelow(poorer) && group.Without(poorer) is { IsEmpty: false } richer)
            {
                groups.Push(richer);
                groups.Push(poorer);
            }
        }
    }

    /// <returns>Whether any car is below the group's level.</returns>
    private bool AskForEqualShares(Scope group, long rank)
    {
        _members.Clear();
        _bins.Clear();
        var horizon = _flow.Network.Horizon;
        var total = 0L;
        foreach (var index in group)
        {
            ref readonly var car = ref _flow.Network.Cars[index];
            var reachable = Math.Min(car.MinEnergy.Millijoules, car.StayEnergy(horizon));
            var fullShare = Math.Max(car.FullShare.Millijoules, (double)reachable + car.Received.Millijoules);
            router.Imbalances.SetCars()[index] = 0;
            if (reachable > 0 && car.Rank == rank && !car.IsExpected)
            {
                _members.Add(index);
                _bins.Add(new(Width: fullShare, Depth: car.Received.Millijoules, Least: 0, Most: reachable));
                total += _flow.Cars.Totals[index];
            }
        }

        if (_members.Count < 2)
        {
            return false;
        }

        CollectionsMarshal.SetCount(_parts, _members.Count);
        WaterFilling.Pour(CollectionsMarshal.AsSpan(_bins), total, horizon.Grain, CollectionsMarshal.AsSpan(_parts));
        var anyBelow = false;
        for (var member = 0; member < _members.Count; member++)
        {
            var imbalance = _parts[member] - _flow.Cars.Totals[_members[member]];
            var isBelow = imbalance > Math.Max(horizon.Grain, tolerance * _bins[member].Width);
            router.Imbalances.Cars[_members[member]] = isBelow ? imbalance : Math.Min(0, imbalance);
            anyBelow |= isBelow;
        }

        return anyBelow;
    }

    private bool AnyStillBelow(Scope group)
    {
        foreach (var car in group)
        {
            if (router.Imbalances.Cars[car] > _flow.Network.Horizon.Grain)
            {
                return true;
            }
        }

        return false;
    }
}
