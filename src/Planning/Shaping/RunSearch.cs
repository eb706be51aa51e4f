namespace Aggregator.Planning.Shaping;

/// <summary>What a car can draw in one slot, in milliwatts.</summary>
/// <param name="Seconds">The slot's length.</param>
/// <param name="Price">Per MWh.</param>
/// <param name="Fixed">What it must draw there.</param>
/// <param name="Least">The least that keeps a run going. It is no less than what is fixed.</param>
/// <param name="Most">The most that fits, or 0 if it cannot charge there.</param>
internal readonly record struct SlotBounds(long Seconds, double Price, long Fixed, long Least, long Most);

/// <summary>
/// Chooses the slots in which one car charges, so that its energy and its starts cost least together. It is a dynamic
/// program over the slots, whose state is the energy so far and whether the car is charging.
/// </summary>
/// <remarks>
/// A slot is given nothing, its least or its most. Energies are grouped into levels, of which each keeps its best path,
/// so the result is close to the optimum and not always at it. The work is the slots times the levels.
/// </remarks>
internal sealed class RunSearch(double perStart)
{
    private const double MillijoulesPerKwh = 3.6e9;

    // Equal bills must not be told apart by rounding, or the earlier one would not win.
    private const double Tie = 1e-7;

    private Label[] _labels = [];
    private int _levels;
    private long _need;
    private double _valuePerKwh;

    /// <param name="slots">The slots of the stay.</param>
    /// <param name="need">The millijoules to place above what is fixed.</param>
    /// <param name="levels">How many energies to tell apart.</param>
    /// <param name="isCharging">Whether the car charges up to the first slot.</param>
    /// <returns>For each slot whether the car charges, or null if no path was found.</returns>
    public bool[]? Choose(SlotBounds[] slots, long need, int levels, bool isCharging)
    {
        _levels = levels;
        _need = need;
        _valuePerKwh = slots.Max(bounds => bounds.Price) + 1;
        var states = 2 * (levels + 1);
        var count = states * (slots.Length + 1);
        _labels = _labels.Length >= count ? _labels : new Label[count];
        _labels.AsSpan(0, count).Fill(new(double.PositiveInfinity, 0, 0));
        _labels[StateOf(0, isCharging)] = new(0, 0, 0);
        for (var slot = 0; slot < slots.Length; slot++)
        {
            // The fuller states go first, so that of two equal paths the one that charged earlier is kept.
            for (var level = levels; level >= 0; level--)
            {
                var whilePaused = (slot * states) + (2 * level);
                Extend(whilePaused, slots[slot], (slot + 1) * states);
                Extend(whilePaused + 1, slots[slot], (slot + 1) * states);
            }
        }

        var paused = (slots.Length * states) + StateOf(need, isOn: false);
        var best = _labels[paused + 1].Cost < _labels[paused].Cost - Tie ? paused + 1 : paused;
        return double.IsFinite(_labels[best].Cost) ? Trace(best, slots.Length) : null;
    }

    private static bool IsOn(int state) => state % 2 == 1;

    private int StateOf(long energy, bool isOn)
    {
        var level = energy >= _need ? _levels : Math.Min(_levels - 1, (int)((double)energy / _need * _levels));
        return (2 * level) + (isOn ? 1 : 0);
    }

    private void Extend(int from, SlotBounds bounds, int nextStates)
    {
        var label = _labels[from];
        if (double.IsInfinity(label.Cost))
        {
            return;
        }

        if (bounds.Fixed == 0)
        {
            Keep(nextStates + StateOf(label.Energy, isOn: false), label with { From = from });
        }

        if (bounds.Most == 0 || (label.Energy == _need && bounds.Fixed == 0))
        {
            return;
        }

        foreach (var power in (ReadOnlySpan<long>)[bounds.Most, bounds.Least])
        {
            var added = Math.Min(_need - label.Energy, (power - bounds.Fixed) * bounds.Seconds);

            // Paths within a level differ in energy, so each is credited with what its energy would cost at worst.
            var startCost = IsOn(from) ? 0 : perStart;
            var cost = label.Cost + startCost + ((bounds.Price - _valuePerKwh) * added / MillijoulesPerKwh);
            Keep(nextStates + StateOf(label.Energy + added, isOn: true), new(cost, label.Energy + added, from));
        }
    }

    private void Keep(int index, Label label)
    {
        if (label.Cost < _labels[index].Cost - Tie)
        {
            _labels[index] = label;
        }
    }

    private bool[] Trace(int last, int slots)
    {
        var charges = new bool[slots];
        for (var slot = slots - 1; slot >= 0; slot--)
        {
            charges[slot] = IsOn(last);
            last = _labels[last].From;
        }

        return charges;
    }

    /// <summary>The best path to a state: its cost, its energy, and the state that it comes from.</summary>
    private readonly record struct Label(double Cost, long Energy, int From);
}
