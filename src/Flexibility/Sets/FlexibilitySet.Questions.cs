using Aggregator.Flexibility.Engine;

namespace Aggregator.Flexibility;

public sealed partial class FlexibilitySet
{
    /// <summary>
    /// The cheapest profile, split among the cars. An empty set still gets a plan: upper bounds always hold, then lower
    /// bounds are kept where they can be, then as much minimum energy as possible is given, and what is missed is
    /// reported.
    /// </summary>
    /// <param name="prices">
    /// A price for each slot, in any one unit. Energy above a car's minimum is taken where it is negative.
    /// </param>
    /// <param name="options">Schedules to stay close to, a position to follow, and tolerances.</param>
    /// <exception cref="ArgumentException">A list has the wrong length, or a price is not finite.</exception>
    public Allocation Cheapest(IReadOnlyList<double> prices, SolveOptions? options = null)
    {
        RequirePrices(prices, Horizon.Count);
        options ??= SolveOptions.Default;
        options.RequireFit(this, nameof(options));
        return IndependentTrees.Cheapest(this, MeritOrder.ByCost(Horizon, prices, options.Position), options);
    }

    /// <summary>
    /// The profile that makes the total load flattest: the least sum of squares over time, which also has the lowest
    /// peak. Limits and drivers come first, as in <see cref="Cheapest"/>.
    /// </summary>
    /// <param name="baseLoad">
    /// The other load in each slot. Energy above a car's minimum is taken only to cancel export.
    /// </param>
    /// <param name="options">Schedules to start from, and tolerances.</param>
    /// <exception cref="ArgumentException">A list has the wrong length, or the options hold a position.</exception>
    public Allocation Flattest(IReadOnlyList<Power> baseLoad, SolveOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(baseLoad);
        Horizon.RequireOnePerSlot(baseLoad.Count, nameof(baseLoad));
        options ??= SolveOptions.Default;
        options.RequireFit(this, nameof(options));
        if (options.Position is not null)
        {
            throw new ArgumentException("The flattest profile cannot follow a position.", nameof(options));
        }

        return Flattening.Solve(this, baseLoad, options);
    }

    /// <summary>p(A): the least energy that any profile of the set has in these slots together.</summary>
    /// <exception cref="InvalidOperationException">
    /// The set is empty; see <see cref="WhyEmpty"/> and <see cref="Attainable"/>.
    /// </exception>
    public Energy Least(params IEnumerable<int> slots) => Extreme(slots, price: 1);

    /// <summary>b(A): the most energy that any profile of the set has in these slots together.</summary>
    /// <exception cref="InvalidOperationException">
    /// The set is empty; see <see cref="WhyEmpty"/> and <see cref="Attainable"/>.
    /// </exception>
    public Energy Most(params IEnumerable<int> slots) => Extreme(slots, price: -1);

    /// <summary>
    /// Null if some profile serves every car and keeps every bound. Otherwise, what the best plan misses.
    /// </summary>
    public Emptiness? WhyEmpty() => Emptiness.Of(Cheapest(new double[Horizon.Count]));

    /// <summary>
    /// This set if it is not empty. Otherwise, the set that is left once each minimum energy and each lower bound is
    /// lowered to what a fair plan gives, a bound to a whole milliwatt. The cars keep their order.
    /// </summary>
    public FlexibilitySet Attainable() => Attainment.Of(this);

    /// <summary>
    /// Whether the cars can follow a profile: its split among them, or the slots that prove that they cannot.
    /// </summary>
    /// <param name="profile">The energy in each slot.</param>
    /// <exception cref="InvalidOperationException">
    /// The set is empty; see <see cref="WhyEmpty"/> and <see cref="Attainable"/>.
    /// </exception>
    public Membership Check(IReadOnlyList<Energy> profile)
    {
        ArgumentNullException.ThrowIfNull(profile);
        Horizon.RequireOnePerSlot(profile.Count, nameof(profile));
        return Check([.. profile.Select((energy, slot) => new Target(slot, slot + 1, energy))]);
    }

    /// <summary>Whether the cars can meet targets for ranges of slots, whatever they do in the other slots.</summary>
    /// <param name="targets">In order of time, without overlap.</param>
    /// <exception cref="InvalidOperationException">
    /// The set is empty; see <see cref="WhyEmpty"/> and <see cref="Attainable"/>.
    /// </exception>
    public Membership Check(IReadOnlyList<Target> targets)
    {
        ArgumentNullException.ThrowIfNull(targets);
        return ProfileCheck.Run(this, targets);
    }

    /// <summary>
    /// The least and most energy of the <see cref="Attainable"/> set, in each period and up to each period's end.
    /// </summary>
    /// <param name="edges">The first slot of each period, and then T. By default each slot is a period.</param>
    /// <param name="progress">
    /// Is told the fraction done, on this thread. It may wait, to give way to other work, or throw, to give up.
    /// </param>
    public Envelope Envelope(IReadOnlyList<int>? edges = null, IProgress<double>? progress = null) =>
        Extremes.Of(this, SlotPartition.Between(Horizon, edges), progress);

    /// <summary>
    /// For each period, what the cheapest profile takes there at every price, while the other periods keep theirs.
    /// </summary>
    /// <param name="prices">A price for each period.</param>
    /// <param name="edges">The first slot of each period, and then T. By default each slot is a period.</param>
    /// <param name="progress">
    /// Is told the fraction done, on this thread. It may wait, to give way to other work, or throw, to give up.
    /// </param>
    /// <returns>
    /// For each period, steps of rising price and falling energy. The first starts at negative infinity.
    /// </returns>
    public IReadOnlyList<IReadOnlyList<DemandStep>> DemandCurves(
        IReadOnlyList<double> prices,
        IReadOnlyList<int>? edges = null,
        IProgress<double>? progress = null
    )
    {
        var periods = SlotPartition.Between(Horizon, edges);
        RequirePrices(prices, periods.Count);
        return PriceSweep.Curves(this, periods, prices, progress);
    }

    private Energy Extreme(IEnumerable<int> slots, double price)
    {
        ArgumentNullException.ThrowIfNull(slots);
        var prices = new double[Horizon.Count];
        foreach (var slot in slots)
        {
            if (slot < 0 || slot >= prices.Length)
            {
                throw new ArgumentOutOfRangeException(nameof(slots), slot, "No such slot.");
            }

            prices[slot] = price;
        }

        var plan = Cheapest(prices);
        Emptiness.Of(plan)?.Throw();
        return new(plan.Profile.Where((_, slot) => prices[slot] != 0).Sum(energy => energy.Millijoules));
    }

    private static void RequirePrices(IReadOnlyList<double> prices, int count)
    {
        ArgumentNullException.ThrowIfNull(prices);
        if (prices.Count != count || !prices.All(double.IsFinite))
        {
            throw new ArgumentException(
                $"{count} finite prices are needed, and {prices.Count(double.IsFinite)} of {prices.Count} given are.",
                nameof(prices)
            );
        }
    }
}
