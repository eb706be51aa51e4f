namespace Aggregator.Flexibility.Engine;

/// <summary>Leave to fill a period up to a load.</summary>
internal readonly record struct Tranche(int Period, long UpTo);

/// <summary>The order in which the greedy algorithm opens the periods. Openings of equal cost form one group.</summary>
internal sealed class MeritOrder
{
    /// <summary>
    /// By price. A period with a target opens in two parts: up to the target each unit lowers the deviation, which
    /// outranks any price, and beyond it each unit adds to the deviation.
    /// </summary>
    public MeritOrder(SlotPartition periods, Func<int, double> priceOf, IEnumerable<Target>? targets = null)
    {
        Periods = periods;
        Targets = new long?[periods.Count];
        foreach (var target in targets ?? [])
        {
            Targets[periods.Of(target.FirstSlot)] = target.Energy.Millijoules;
        }

        List<(int Deviation, double Price, int Period, long UpTo)> all = new(periods.Count);
        for (var period = 0; period < periods.Count; period++)
        {
            var price = priceOf(period);
            all.Add((Targets[period] is null ? 0 : 1, price, period, Network.Unlimited));
            if (Targets[period] is { } target)
            {
                all.Add((-1, price, period, Math.Clamp(target, 0, Network.Unlimited)));
            }
        }

        all.Sort();
        foreach (
            var group in all.GroupBy(
                entry => (entry.Deviation, entry.Price),
                entry => new Tranche(entry.Period, entry.UpTo)
            )
        )
        {
            (group.Key.CompareTo((0, 0.0)) < 0 ? Rewarded : Costly).Add([.. group]);
        }
    }

    private MeritOrder(MeritOrder whole, Func<Tranche, Tranche> change) =>
        (Periods, Targets, Rewarded, Costly) = (
            whole.Periods,
            whole.Targets,
            whole.Rewarded.ConvertAll(group => group.Select(change).ToArray()),
            whole.Costly.ConvertAll(group => group.Select(change).ToArray())
        );

    public SlotPartition Periods { get; }

    /// <summary>Null for a period that is free.</summary>
    public long?[] Targets { get; }

    /// <summary>The groups that cost less than nothing, where cars take energy above their minimum too.</summary>
    public List<Tranche[]> Rewarded { get; } = [];

    public List<Tranche[]> Costly { get; } = [];

    /// <summary>From a price for each slot. A target's slots have one price: their mean.</summary>
    public static MeritOrder ByCost(
        Horizon horizon,
        IReadOnlyList<double> prices,
        IReadOnlyList<Target>? position = null
    )
    {
        var periods = SlotPartition.Around(horizon, position ?? []);
        return new(periods, MeanPrice, position);

        // Taken relative to the first price, so that equal prices stay exactly equal.
        double MeanPrice(int period)
        {
            var (first, end) = (periods.First(period), periods.End(period));
            return end == first + 1
                ? prices[first]
                : prices[first]
                    + (
                        periods.SlotsOf(period).Sum(slot => (prices[slot] - prices[first]) * horizon.Seconds[slot])
                        / (horizon.StartSeconds[end] - horizon.StartSeconds[first])
                    );
        }
    }

    public static MeritOrder Towards(Horizon horizon, IReadOnlyList<Target> targets) =>
        new(SlotPartition.Around(horizon, targets), _ => 0, targets);

    public static MeritOrder AnyOrder(Horizon horizon) => Towards(horizon, []);

    /// <summary>The same order, with each tranche to a target cut to some part of it.</summary>
    public MeritOrder Part(Func<Tranche, long> upTo) =>
        Array.TrueForAll(Targets, target => target is null)
            ? this
            : new(this, tranche => tranche.UpTo == Network.Unlimited ? tranche : tranche with { UpTo = upTo(tranche) });

    public int[] PeriodOrder() =>
        [.. Rewarded.Concat(Costly).SelectMany(group => group).Select(tranche => tranche.Period).Distinct()];
}
