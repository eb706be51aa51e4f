using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>
/// Joins a car's runs where the starts that this saves cost more than the dearer energy. One car after another is planned
/// anew in its own capacity and what is free. It keeps its energy, and all that a lower limit or the position counts on.
/// </summary>
public sealed class StartReduction(DraftPlan draft, IReadOnlyList<Target> targets)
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
    private readonly Bills _bills = new(draft.Fleet);
    private readonly RunSearch _search = new(new Bills(draft.Fleet).PerStart);
    private readonly ScheduleRow _row = new(draft.Fleet.Grid.Count);
    private readonly HashSet<int> _positionSlots = Positions.SlotsOf(targets);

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

    /// <summary>Every chosen slot gets its least, and the cheapest ones get the rest. Null if the energy does not come out.</summary>
    private static long[]? Spread(SlotBounds[] offers, bool[] charges, long need)
    {
        var powers = new long[offers.Length];
        var chosen = Enumerable.Range(0, offers.Length).Where(slot => charges[slot]).ToList();
        foreach (var slot in chosen)
        {
            powers[slot] = offers[slot].Least;
            need -= (offers[slot].Least - offers[slot].Fixed) * offers[slot].Seconds;
        }

        if (need < 0)
        {
            return null;
        }

        foreach (var slot in chosen.OrderBy(slot => offers[slot].Price))
        {
            var more = Math.Min(offers[slot].Most - powers[slot], need / offers[slot].Seconds);
            powers[slot] += more;
            need -= more * offers[slot].Seconds;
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
            if (_bills.Of(car, draft.ScheduleOf(car)) < _bills.Of(car, before) - LeastGain)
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
        return !_positionSlots.Contains(slot) && draft.Capacity.Surplus(_row.Feeder, slot) >= burst.Power.Milliwatts;
    }

    /// <returns>The power in each slot of the stay, for the energy of the row and some more.</returns>
    private long[]? Cheapest(long need)
    {
        SlotBounds[] offers = [.. Enumerable.Range(_row.First, _row.End - _row.First).Select(OfferIn)];
        for (var index = 0; index < offers.Length; index++)
        {
            need += (_row.Power[_row.First + index] - offers[index].Fixed) * offers[index].Seconds;
        }

        var quarterHours = need / (_row.Most * Times.QuarterHour.TotalSeconds);
        var levels = (int)Math.Clamp(LevelsPerQuarterHour * quarterHours, FewestLevels, MostLevels);
        levels = Math.Min(levels, MostStates / offers.Length);
        var isCharging = _row.First == 0 && _fleet.SessionOf(_row.Car).IsCharging;
        return _search.Choose(offers, need, levels, isCharging) is { } charges ? Spread(offers, charges, need) : null;
    }

    private SlotBounds OfferIn(int slot)
    {
        var power = _row.Power[slot];
        var unchanged = new SlotBounds(_fleet.Grid.Seconds[slot], _fleet.Prices[slot], power, power, power);
        var hasBurst = draft.BurstsOf(_row.Car).Any(burst => _fleet.Grid.SlotAt(burst.Start) == slot);
        if (hasBurst || _positionSlots.Contains(slot))
        {
            return unchanged;
        }

        var owed = Math.Max(0, power - draft.Capacity.Surplus(_row.Feeder, slot));
        var most = Math.Min(_row.Most, power + draft.Capacity.Free(_row.Feeder, slot));

        // A trickle bridges no pause, but one that the car has already may stay.
        var least = Math.Max(owed, power > 0 ? Math.Min(power, _row.Useful) : _row.Useful);
        return most < least ? unchanged : unchanged with { Fixed = owed, Least = least, Most = most };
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
