using Aggregator.Domain;

namespace Aggregator.Planning.Shaping;

/// <summary>Joins a car's runs where the starts that this saves cost more than the dearer energy.</summary>
/// <remarks>
/// <para>
/// With a cost per start the problem is no longer a flow, so this is a heuristic. One car after another is planned anew
/// by <see cref="RunSearch"/>, within what it holds and what is free, and the result stays if its bill is lower. The
/// car keeps its energy, and all that a lower limit or the position counts on.
/// </para>
/// <para>It costs one such search for each car that pauses, in each of at most three passes.</para>
/// </remarks>
internal sealed class StartReduction(DraftPlan draft)
{
    // A car that has moved may have left the capacity that an earlier one was missing.
    private const int MostPasses = 3;

    private const int LevelsPerQuarterHour = 8;
    private const int FewestLevels = 16;
    private const int MostLevels = 512;
    private const int MostStates = 2_000_000;

    // In the unit of a bill. Less is rounding.
    private const double LeastGain = 0.01;

    private readonly Fleet _fleet = draft.Fleet;
    private readonly ObjectiveFunction _objective = draft.Fleet.Objective;
    private readonly RunSearch _search = new(draft.Fleet.Objective.CostPerStart);
    private readonly ScheduleRow _row = new(draft.Fleet.Grid.Count);

    public void Merge(int[] cars)
    {
        var gains = true;
        for (var pass = 0; pass < MostPasses && gains; pass++)
        {
            gains = false;
            foreach (var car in cars)
            {
                gains |= TryMerge(car);
            }
        }
    }

    /// <summary>
    /// Every chosen slot gets its least, and the cheapest ones get the rest. Null if the energy does not come out.
    /// </summary>
    private static long[]? Spread(SlotBounds[] bounds, bool[] charges, long need)
    {
        var powers = new long[bounds.Length];
        var chosen = Enumerable.Range(0, bounds.Length).Where(slot => charges[slot]).ToList();
        foreach (var slot in chosen)
        {
            powers[slot] = bounds[slot].Least;
            need -= (bounds[slot].Least - bounds[slot].Fixed) * bounds[slot].Seconds;
        }

        if (need < 0)
        {
            return null;
        }

        foreach (var slot in chosen.OrderBy(slot => bounds[slot].Price))
        {
            var more = Math.Min(bounds[slot].Most - powers[slot], need / bounds[slot].Seconds);
            powers[slot] += more;
            need -= more * bounds[slot].Seconds;
        }

        return powers;
    }

    private bool TryMerge(int car)
    {
        var before = draft.ScheduleOf(car);
        if (!HasStartToSave(car, before))
        {
            return false;
        }

        _row.Load(draft, car);
        var bursts = draft.BurstsOf(car).Where(CanMove).ToList();
        bursts.ForEach(burst => draft.RemoveBurst(car, burst));
        var kept = _row.Power[_row.First.._row.End];
        if (Cheapest(bursts.Sum(burst => burst.Energy.Millijoules)) is { } powers)
        {
            Take(powers);
            if (_objective.Bill(car, draft.ScheduleOf(car)) < _objective.Bill(car, before) - LeastGain)
            {
                return true;
            }

            Take(kept);
        }

        bursts.ForEach(burst => draft.AddBurst(car, _fleet.Grid.SlotAt(burst.Start), burst));
        return false;
    }

    private bool HasStartToSave(int car, Schedule schedule)
    {
        var periods = schedule.After(_fleet.Grid.Start(0));
        if (periods.IsEmpty || _fleet.Cars[car].FirstSlot == _fleet.Cars[car].EndSlot)
        {
            return false;
        }

        var pauses = _fleet.SessionOf(car).IsCharging && periods[0].Start > _fleet.Grid.Start(0);
        for (var index = 1; index < periods.Length; index++)
        {
            pauses |= periods[index].Start > periods[index - 1].End;
        }

        return pauses;
    }

    private bool CanMove(PowerPeriod burst)
    {
        var slot = _fleet.Grid.SlotAt(burst.Start);
        return !_objective.IsInPosition(slot) && draft.Capacity.Surplus(_row.Feeder, slot) >= burst.Power.Milliwatts;
    }

    /// <returns>The power in each slot of the stay, for the energy of the row and some more.</returns>
    private long[]? Cheapest(long need)
    {
        SlotBounds[] bounds = [.. Enumerable.Range(_row.First, _row.End - _row.First).Select(BoundsIn)];
        for (var index = 0; index < bounds.Length; index++)
        {
            need += (_row.Power[_row.First + index] - bounds[index].Fixed) * bounds[index].Seconds;
        }

        var quarterHours = need / (_row.Most * Times.QuarterHour.TotalSeconds);
        var levels = (int)Math.Clamp(LevelsPerQuarterHour * quarterHours, FewestLevels, MostLevels);
        levels = Math.Min(levels, MostStates / bounds.Length);
        var isCharging = _row.First == 0 && _fleet.SessionOf(_row.Car).IsCharging;
        return _search.Choose(bounds, need, levels, isCharging) is { } charges ? Spread(bounds, charges, need) : null;
    }

    private SlotBounds BoundsIn(int slot)
    {
        var power = _row.Power[slot];
        var unchanged = new SlotBounds(_fleet.Grid.Seconds[slot], _objective.PriceAt(slot), power, power, power);
        var hasBurst = draft.BurstsOf(_row.Car).Any(burst => _fleet.Grid.SlotAt(burst.Start) == slot);
        if (hasBurst || _objective.IsInPosition(slot))
        {
            return unchanged;
        }

        var required = Math.Max(0, power - draft.Capacity.Surplus(_row.Feeder, slot));
        var most = Math.Min(_row.Most, power + draft.Capacity.Free(_row.Feeder, slot));

        // A trickle bridges no pause, but one that the car has already may stay.
        var least = Math.Max(required, power > 0 ? Math.Min(power, _row.Useful) : _row.Useful);
        return most < least ? unchanged : unchanged with { Fixed = required, Least = least, Most = most };
    }

    private void Take(long[] powers)
    {
        for (var slot = _row.First; slot < _row.End; slot++)
        {
            if (powers[slot - _row.First] != _row.Power[slot])
            {
                _row.Set(draft.Capacity, slot, powers[slot - _row.First]);
            }
        }

        _row.Save(draft);
    }
}
