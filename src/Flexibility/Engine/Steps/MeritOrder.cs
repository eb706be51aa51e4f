namespace Aggregator.Flexibility.Engine;

/// <summary>The part of a period, up to some load, in which each unit of energy has the same cost.</summary>
internal readonly record struct Tranche(int Period, long UpTo);

/// <summary>
/// The tranches of all periods from cheap to dear, which is the order in which the greedy algorithm fills them.
/// Tranches of equal cost form one group.
/// </summary>
internal sealed class MeritOrder
{
    /// <summary>
    /// By price. A period with a target has two tranches: up to the target each unit lowers the deviation, which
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
        var groups = all.GroupBy(
            entry => (entry.Deviation, entry.Price),
            entry => new Tranche(entry.Period, entry.UpTo)
        );
        foreach (var group in groups)
        {
            var (deviation, price) = group.Key;
            var isRewarded = deviation < 0 || (deviation == 0 && price < 0);
            var side = isRewarded ? Rewarded : Costly;
            side.Add([.. group]);
        }
    }

    private MeritOrder(MeritOrder whole, Func<Tranche, Tranche> change)
    {
        Periods = whole.Periods;
        Targets = whole.Targets;
        Rewarded = whole.Rewarded.ConvertAll(group => group.Select(change).ToArray());
        Costly = whole.Costly.ConvertAll(group => group.Select(change).ToArray());
    }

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
            var first = periods.First(period);
            var end = periods.End(period);
            if (end == first + 1)
            {
                return prices[first];
            }

            var seconds = horizon.StartSeconds[end] - horizon.StartSeconds[first];
            var above = periods.SlotsOf(period).Sum(slot => (prices[slot] - prices[first]) * horizon.Seconds[slot]);
            return prices[first] + (above / seconds);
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
