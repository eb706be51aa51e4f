using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning;

/// <summary>
/// What a plan minimises once limits and drivers are served: first the deviation from the position, and then either the
/// bill or the unevenness of the total load.
/// </summary>
/// <remarks>
/// <para>
/// Every step of the planner asks this type what a schedule costs, and between which slots energy moves for free. Money
/// is in thousandths of the currency, which is kWh times the price per MWh.
/// </para>
/// <para>
/// All cars pay the same price in a slot. The steps in which two cars trade slots count on that: such a trade leaves
/// the total load of every slot as it was, and so the cost of the energy too.
/// </para>
/// </remarks>
public sealed class ObjectiveFunction
{
    private readonly Fleet _fleet;
    private readonly double[] _prices;
    private readonly bool[] _isInPosition;

    public ObjectiveFunction(Fleet fleet)
    {
        _fleet = fleet;
        _prices = fleet.Prices;
        MinimisesCost = fleet.Input.Objective == Objective.Cost;
        CostPerStart = 1_000 * fleet.Input.StartCost;
        TypicalPrice = _prices.Average(Math.Abs);
        Targets = Positions.Targets(fleet.Input, fleet.Grid, fleet.FixedEnergy());
        _isInPosition = new bool[fleet.Grid.Count];
        foreach (var target in Targets)
        {
            _isInPosition.AsSpan(target.FirstSlot..target.EndSlot).Fill(true);
        }
    }

    /// <summary>False if the plan flattens the load instead.</summary>
    public bool MinimisesCost { get; }

    public double CostPerStart { get; }

    /// <summary>Whether starts are part of what is minimised.</summary>
    public bool CountsStarts => MinimisesCost && CostPerStart > 0;

    /// <summary>The mean absolute price per MWh, which says what a small amount of money is.</summary>
    public double TypicalPrice { get; }

    /// <summary>What the position leaves for the engine's cars to draw.</summary>
    public IReadOnlyList<Target> Targets { get; }

    public bool HasPosition => Targets.Count > 0;

    /// <summary>Per MWh.</summary>
    public double PriceAt(int slot) => _prices[slot];

    public bool IsInPosition(int slot) => _isInPosition[slot];

    /// <summary>The engine's optimum for the whole fleet. It ignores starts and minimum powers.</summary>
    public Allocation Optimum(SolveOptions options) =>
        MinimisesCost
            ? Cheapest(_fleet.Set, Targets, options)
            : _fleet.Set.Flattest(OtherLoad(), Following(Targets, options));

    /// <summary>The cheapest way for some cars to come as near to some targets as they can.</summary>
    public Allocation Cheapest(FlexibilitySet cars, IReadOnlyList<Target> targets, SolveOptions options) =>
        cars.Cheapest(_prices, Following(targets, options));

    /// <summary>What a car's schedule costs from the start of the plan on, its starts included.</summary>
    public double Bill(int car, Schedule schedule)
    {
        var grid = _fleet.Grid;
        var cost = 0.0;
        DateTimeOffset? chargesUntil = _fleet.SessionOf(car).IsCharging ? grid.Start(0) : null;
        foreach (var period in schedule.After(grid.Start(0)))
        {
            var continuesRun = period.Start <= chargesUntil;
            cost += continuesRun ? 0 : CostPerStart;
            chargesUntil = period.End;
            var end = grid.SlotFrom(period.End);
            for (var slot = grid.SlotAt(period.Start); slot < end; slot++)
            {
                var hours = grid.Overlap(period.Start, period.End, slot).TotalHours;
                cost += _prices[slot] * period.Power.Kilowatts * hours;
            }
        }

        return cost;
    }

    /// <summary>The sum over the position's periods of the absolute difference from what was bought.</summary>
    /// <param name="profile">The energy of the engine's cars in each slot.</param>
    public Energy Deviation(IReadOnlyList<Energy> profile)
    {
        var deviation = 0L;
        foreach (var target in Targets)
        {
            var gap = target.Energy.Millijoules;
            for (var slot = target.FirstSlot; slot < target.EndSlot; slot++)
            {
                gap -= profile[slot].Millijoules;
            }

            deviation += Math.Abs(gap);
        }

        return new(deviation);
    }

    /// <summary>
    /// For each slot, the end of its stretch: the adjacent slots among which energy moves for free. They have one
    /// price, and no period of the position begins or ends between them.
    /// </summary>
    public int[] StretchEnds()
    {
        var ends = new int[_prices.Length];
        var positionEdges = Targets.SelectMany(target => new[] { target.FirstSlot, target.EndSlot }).ToHashSet();
        for (var slot = ends.Length - 1; slot >= 0; slot--)
        {
            var next = slot + 1;
            var hasSamePrice = next < ends.Length && _prices[slot] == _prices[next];
            var joinsNext = MinimisesCost && hasSamePrice && !positionEdges.Contains(next);
            ends[slot] = joinsNext ? ends[next] : next;
        }

        return ends;
    }

    /// <summary>
    /// For each slot, the first slot of its price class: the slots outside the position that have one price, adjacent
    /// or not. Energy moves for free within a class. Any other slot is a class of its own.
    /// </summary>
    public int[] PriceClasses()
    {
        var classes = new int[_prices.Length];
        Dictionary<double, int> firstSlotAtPrice = [];
        for (var slot = 0; slot < classes.Length; slot++)
        {
            classes[slot] = slot;
            if (MinimisesCost && !IsInPosition(slot))
            {
                firstSlotAtPrice.TryAdd(_prices[slot], slot);
                classes[slot] = firstSlotAtPrice[_prices[slot]];
            }
        }

        return classes;
    }

    /// <summary>Cars only draw power, so the nearest that they come to a negative target is nothing.</summary>
    private static SolveOptions Following(IReadOnlyList<Target> targets, SolveOptions options)
    {
        if (targets.Count == 0)
        {
            return options;
        }

        var reachable = targets.Select(target => target with { Energy = Energy.Max(Energy.Zero, target.Energy) });
        return options with { Position = [.. reachable] };
    }

    /// <summary>The mean power in each slot of all that the engine does not steer.</summary>
    private Power[] OtherLoad()
    {
        var energies = _fleet.FixedEnergy();
        foreach (var root in _fleet.Tree.Children(FeederTree.None))
        {
            _fleet.Grid.AddEnergy(_fleet.Tree.Feeders[root].BaseLoad, energies);
        }

        return [.. energies.Select((energy, slot) => energy / _fleet.Grid.Horizon[slot])];
    }
}
