using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>What a car can draw in one slot, in milliwatts.</summary>
/// <param name="Seconds">The slot's length.</param>
/// <param name="Price">Per MWh.</param>
/// <param name="Fixed">What it must draw there.</param>
/// <param name="Least">The least that keeps a run going. It is no less than what is fixed.</param>
/// <param name="Most">The most that fits, or 0 if it cannot charge there.</param>
public readonly record struct SlotBounds(long Seconds, double Price, long Fixed, long Least, long Most);

/// <summary>
/// Chooses the slots in which one car charges, so that its energy and its starts cost least together. It is a dynamic
/// program over the slots, whose state is the energy so far and whether the car is charging.
/// </summary>
/// <remarks>
/// A slot is given nothing, its least or its most. Energies are grouped into levels, of which each keeps its best way, so
/// the result is close to the optimum and not always at it. The work is the slots times the levels.
/// </remarks>
public sealed class RunSearch(double perStart)
{
    private const double MillijoulesPerKwh = 3.6e9;

    // Equal bills must not be told apart by rounding, or the earlier one would not win.
    private const double Tie = 1e-7;

    private Way[] _ways = [];
    private int _levels;
    private long _need;
    private double _valuePerKwh;

    /// <param name="offers">The slots of the stay.</param>
    /// <param name="need">The millijoules to place above what is fixed.</param>
    /// <param name="levels">How many energies to tell apart.</param>
    /// <param name="isCharging">Whether the car charges up to the first slot.</param>
    /// <returns>For each slot whether the car charges, or null if no way was found.</returns>
    public bool[]? Choose(SlotBounds[] offers, long need, int levels, bool isCharging)
    {
        _levels = levels;
        _need = need;
        _valuePerKwh = offers.Max(offer => offer.Price) + 1;
        var states = 2 * (levels + 1);
        var count = states * (offers.Length + 1);
        _ways = _ways.Length >= count ? _ways : new Way[count];
        _ways.AsSpan(0, count).Fill(new(double.PositiveInfinity, 0, 0));
        _ways[StateOf(0, isCharging)] = new(0, 0, 0);
        for (var slot = 0; slot < offers.Length; slot++)
        {
            // The fuller states go first, so that of two equal ways the one that charged earlier is kept.
            for (var level = levels; level >= 0; level--)
            {
                var whilePaused = (slot * states) + (2 * level);
                Extend(whilePaused, offers[slot], (slot + 1) * states);
                Extend(whilePaused + 1, offers[slot], (slot + 1) * states);
            }
        }

        var paused = (offers.Length * states) + StateOf(need, isOn: false);
        var best = _ways[paused + 1].Cost < _ways[paused].Cost - Tie ? paused + 1 : paused;
        return double.IsFinite(_ways[best].Cost) ? Trace(best, offers.Length) : null;
    }

    private static bool IsOn(int way) => way % 2 == 1;

    private int StateOf(long energy, bool isOn)
    {
        var level = energy >= _need ? _levels : Math.Min(_levels - 1, (int)((double)energy / _need * _levels));
        return (2 * level) + (isOn ? 1 : 0);
    }

    private void Extend(int from, SlotBounds offer, int nextStates)
    {
        var way = _ways[from];
        if (double.IsInfinity(way.Cost))
        {
            return;
        }

        if (offer.Fixed == 0)
        {
            Keep(nextStates + StateOf(way.Energy, isOn: false), way with { From = from });
        }

        if (offer.Most == 0 || (way.Energy == _need && offer.Fixed == 0))
        {
            return;
        }

        foreach (var power in (ReadOnlySpan<long>)[offer.Most, offer.Least])
        {
            var added = Math.Min(_need - way.Energy, (power - offer.Fixed) * offer.Seconds);

            // Ways within a level differ in energy, so each is credited with what its energy would cost at worst.
            var cost =
                way.Cost + (IsOn(from) ? 0 : perStart) + ((offer.Price - _valuePerKwh) * added / MillijoulesPerKwh);
            Keep(nextStates + StateOf(way.Energy + added, isOn: true), new(cost, way.Energy + added, from));
        }
    }

    private void Keep(int index, Way way)
    {
        if (way.Cost < _ways[index].Cost - Tie)
        {
            _ways[index] = way;
        }
    }

    private bool[] Trace(int last, int slots)
    {
        var charges = new bool[slots];
        for (var slot = slots - 1; slot >= 0; slot--)
        {
            charges[slot] = IsOn(last);
            last = _ways[last].From;
        }

        return charges;
    }

    /// <summary>The best way to a state: its cost, its energy, and the index of the way that it continues.</summary>
    private readonly record struct Way(double Cost, long Energy, int From);
}
