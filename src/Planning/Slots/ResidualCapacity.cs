using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning;

/// <summary>
/// For each feeder and slot, how much more the cars below may draw and how much less, in milliwatts. Where a limit
/// changes within a slot its tightest value holds for all of it, so what fits here fits at every instant.
/// </summary>
public sealed class ResidualCapacity
{
    public const long Unlimited = long.MaxValue / 4;

    // A row is null for a feeder that has no such limit. A surplus is negative while a lower limit is not reached.
    private readonly long[]?[] _free;
    private readonly long[]?[] _surplus;

    public ResidualCapacity(FeederTree tree, SlotGrid grid)
    {
        Tree = tree;
        Grid = grid;
        _free = new long[]?[tree.Count];
        _surplus = new long[]?[tree.Count];
        var excesses = new LimitMiss?[tree.Count];
        ParallelLoop.For(tree.Count, grid.Count, feeder => excesses[feeder] = Measure(feeder));
        BaseLoadExcesses = [.. excesses.OfType<LimitMiss>()];
        HasLowerLimits = _surplus.Any(row => row is not null);
    }

    private ResidualCapacity(ResidualCapacity other)
    {
        Tree = other.Tree;
        Grid = other.Grid;
        BaseLoadExcesses = other.BaseLoadExcesses;
        HasLowerLimits = other.HasLowerLimits;
        _free = Array.ConvertAll(other._free, row => row?[..]);
        _surplus = Array.ConvertAll(other._surplus, row => row?[..]);
    }

    public FeederTree Tree { get; }

    public SlotGrid Grid { get; }

    public IReadOnlyList<LimitMiss> BaseLoadExcesses { get; }

    public bool HasLowerLimits { get; }

    /// <summary>
    /// How much nearer to their lower limits all calls of <see cref="Draw"/> have brought the feeders.
    /// </summary>
    public Energy DeficitCovered { get; private set; }

    public ResidualCapacity Copy() => new(this);

    /// <summary>What one feeder alone has free, or null if it has no limit then.</summary>
    public long? FreeAt(int feeder, int slot) =>
        _free[feeder]?[slot] is { } free && free < Unlimited / 2 ? Math.Max(0, free) : null;

    /// <summary>What one feeder still lacks of its lower limit.</summary>
    public long DeficitAt(int feeder, int slot) => Math.Max(0, -_surplus[feeder]?[slot] ?? 0);

    /// <summary>
    /// How much more may be drawn at a feeder, heeding all from it up to, but without, <paramref name="top"/>.
    /// </summary>
    public long Free(int feeder, int slot, int top = FeederTree.None) => Math.Max(0, Least(_free, feeder, slot, top));

    /// <summary>By how much the bookings exceed the headroom of a feeder, or of one above it.</summary>
    public long Overload(int feeder, int slot) => Math.Max(0, -Least(_free, feeder, slot, FeederTree.None));

    /// <summary>How much less may be drawn there before a lower limit suffers.</summary>
    public long Surplus(int feeder, int slot, int top = FeederTree.None) =>
        HasLowerLimits ? Math.Max(0, Least(_surplus, feeder, slot, top)) : Unlimited;

    /// <summary>
    /// Books more power at a feeder and above it, up to but without <paramref name="top"/>. Power that is only set
    /// aside, and not drawn, does not help a lower limit.
    /// </summary>
    public void Draw(int feeder, int slot, long milliwatts, int top = FeederTree.None, bool isDrawn = true)
    {
        for (; feeder != top; feeder = Tree.Parents[feeder])
        {
            _free[feeder]?[slot] -= milliwatts;
            if (isDrawn && _surplus[feeder] is { } surplus)
            {
                var covered = Math.Min(0, surplus[slot] + milliwatts) - Math.Min(0, surplus[slot]);
                DeficitCovered += new Energy(covered * Grid.Seconds[slot]);
                surplus[slot] += milliwatts;
            }
        }
    }

    /// <summary>Takes the capacity for a schedule, which is its peak in each slot, or gives it back.</summary>
    public void Book(int feeder, Schedule schedule, int sign = 1, bool isDrawn = true)
    {
        var lastSlot = -1;
        var peak = 0L;
        foreach (var period in schedule.Periods)
        {
            var end = Grid.SlotFrom(period.End);
            for (var slot = Grid.SlotAt(period.Start); slot < end; slot++)
            {
                var booked = slot == lastSlot ? peak : 0;
                lastSlot = slot;
                peak = Math.Max(booked, period.Power.Milliwatts);
                Draw(feeder, slot, sign * (peak - booked), isDrawn: isDrawn);
            }
        }
    }

    /// <summary>Takes the capacity for many cars in one pass up the tree, however deep it is.</summary>
    /// <param name="firstCars">For each feeder the index of its first car, and then the number of cars.</param>
    /// <param name="runs">Each car's runs.</param>
    public void BookAll(int[] firstCars, IReadOnlyList<ReadOnlyMemory<Run>> runs)
    {
        // A load is kept as its steps from slot to slot, so that a run is two entries however long it is.
        var steps = new long[]?[Tree.Count];
        var ofLeaf = new long[Grid.Count + 1];
        for (var feeder = Tree.Count - 1; feeder >= 0; feeder--)
        {
            Array.Clear(ofLeaf);
            var own = steps[feeder] ?? ofLeaf;
            for (var car = firstCars[feeder]; car < firstCars[feeder + 1]; car++)
            {
                foreach (var run in runs[car].Span)
                {
                    own[run.FirstSlot] += run.Power.Milliwatts;
                    own[run.EndSlot] -= run.Power.Milliwatts;
                }
            }

            var parent = Tree.Parents[feeder];
            long[]? above = null;
            if (parent != FeederTree.None)
            {
                steps[parent] ??= new long[own.Length];
                above = steps[parent];
            }

            var load = 0L;
            for (var slot = 0; slot < Grid.Count; slot++)
            {
                load += own[slot];
                _free[feeder]?[slot] -= load;
                _surplus[feeder]?[slot] += load;
                above?[slot] += own[slot];
            }

            steps[feeder] = null;
        }
    }

    /// <summary>Adds the difference between two other residual capacities to what is free, or takes it away.</summary>
    public void AddDifference(ResidualCapacity more, ResidualCapacity less, int sign)
    {
        for (var feeder = 0; feeder < Tree.Count; feeder++)
        {
            if (_free[feeder] is { } free && more._free[feeder] is { } upper && less._free[feeder] is { } lower)
            {
                for (var slot = 0; slot < free.Length; slot++)
                {
                    free[slot] += sign * (upper[slot] - lower[slot]);
                }
            }
        }
    }

    /// <summary>The bounds that are left at a feeder, or null if it has none.</summary>
    /// <param name="feeder">The feeder.</param>
    /// <param name="upper">A buffer with one place for each slot.</param>
    public Box? BoxOf(int feeder, Power?[] upper)
    {
        if (_free[feeder] is null && _surplus[feeder] is null)
        {
            return null;
        }

        var lower = _surplus[feeder] is null ? null : new Power[Grid.Count];
        for (var slot = 0; slot < upper.Length; slot++)
        {
            upper[slot] = FreeAt(feeder, slot) is { } free ? new Power(free) : null;
            lower?[slot] = new(DeficitAt(feeder, slot));
        }

        return new(Tree.Feeders[feeder].Id, upper, lower);
    }

    private long Least(long[]?[] rows, int feeder, int slot, int top)
    {
        var least = Unlimited;
        for (; feeder != top; feeder = Tree.Parents[feeder])
        {
            if (rows[feeder] is { } row)
            {
                least = Math.Min(least, row[slot]);
            }
        }

        return least;
    }

    /// <summary>Fills a feeder's rows from its limits and base load.</summary>
    /// <returns>By how much the base load alone exceeds the upper limit, if it does.</returns>
    private LimitMiss? Measure(int index)
    {
        var feeder = Tree.Feeders[index];
        LimitMiss? excess = null;
        foreach (var period in Headroom.Sweep(feeder, Grid.Start(0), Grid.Start(Grid.Count)))
        {
            var most = period.Most;
            var least = period.Least.Milliwatts;
            var free = most is null ? null : FreeRow(index);
            var surplus = least == 0 ? null : SurplusRow(index);
            var end = Grid.SlotFrom(period.End);
            for (var slot = Grid.SlotAt(period.Start); slot < end; slot++)
            {
                free?[slot] = Math.Min(free[slot], most.GetValueOrDefault().Milliwatts);
                surplus?[slot] = Math.Min(surplus[slot], -least);
            }

            if (period.Limit.Max is { } limit && period.BaseLoad > limit)
            {
                var above = (period.BaseLoad - limit) * (period.End - period.Start);
                excess = new(feeder.Id, excess?.From ?? period.Start, (excess?.Energy ?? Energy.Zero) + above);
            }
        }

        return excess;
    }

    private long[] FreeRow(int feeder) => _free[feeder] ??= UnlimitedRow();

    private long[] SurplusRow(int feeder) => _surplus[feeder] ??= new long[Grid.Count];

    private long[] UnlimitedRow()
    {
        var row = new long[Grid.Count];
        Array.Fill(row, Unlimited);
        return row;
    }
}
