using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>Gives cars more energy in free capacity, and never less than their minimum power.</summary>
/// <remarks>
/// A car takes all that it can in one slot after another, in a given order, so it costs one pass over the slots.
/// </remarks>
/// <param name="draft">The plan to add to.</param>
/// <param name="slotOrder">Slots are tried from the lowest value on, and earlier ones first among equals.</param>
public sealed class GreedyFill(DraftPlan draft, Func<int, double> slotOrder)
{
    private readonly Fleet _fleet = draft.Fleet;
    private readonly ScheduleRow _row = new(draft.Fleet.Grid.Count);
    private readonly int[] _slots = [.. Enumerable.Range(0, draft.Fleet.Grid.Count).OrderBy(slotOrder)];

    /// <summary>
    /// Lets a car draw an energy at about its minimum power in part of a slot, next to a run if it has one there.
    /// </summary>
    /// <returns>The energy that it got, which is none if there is no capacity.</returns>
    public static Energy AddBurst(DraftPlan draft, ScheduleRow row, int slot, Energy energy)
    {
        var grid = draft.Fleet.Grid;

        // A burst lasts whole seconds, and a little more than the minimum power makes up for the rounding.
        var most = Math.Min(Math.Min(row.Most, row.Least + (row.Least / 50)), draft.Capacity.Free(row.Feeder, slot));
        var burst = Burst.Of(energy, new(row.Least), new(most), grid.Start(slot), grid.End(slot));
        if (row.IsOn(slot + 1) && !row.IsOn(slot - 1))
        {
            burst = burst with { Start = grid.End(slot) - (burst.End - burst.Start), End = grid.End(slot) };
        }

        draft.AddBurst(row.Car, slot, burst);
        return burst.Energy;
    }

    /// <summary>
    /// Raises cars to the energy wanted for each: the highest priority first, and within it the smallest share.
    /// </summary>
    public void Raise(IEnumerable<int> cars, Func<int, Energy> wanted)
    {
        var lacking = cars.Select(car => (Car: car, Has: draft.EnergyOf(car)))
            .Where(entry => wanted(entry.Car) - entry.Has > Plan.Negligible);
        var queue = lacking
            .OrderByDescending(entry => _fleet.Cars[entry.Car].Priority)
            .ThenBy(entry => Share(_fleet.Cars[entry.Car], entry.Has));
        foreach (var (car, has) in queue.ToList())
        {
            Add(car, wanted(car) - has);
        }
    }

    /// <summary>Gives a car as much of an energy as there is capacity for.</summary>
    /// <param name="preempt">Is given a slot, the milliwatts to free in it, and the fewest that are of use.</param>
    public void Add(int car, Energy energy, Action<int, long, long>? preempt = null)
    {
        _row.Load(draft, car);
        Fill(energy.Millijoules, preempt);
        _row.Save(draft);
    }

    private static double Share(Car car, Energy has) =>
        (car.Received + has).KilowattHours / (car.Received + car.MinEnergy).KilowattHours;

    private void Fill(long missing, Action<int, long, long>? preempt)
    {
        foreach (var slot in _slots)
        {
            if (missing <= Plan.Negligible.Millijoules)
            {
                return;
            }

            if (_row.MostIn(slot) == _row.Power[slot] || HasBurstIn(slot))
            {
                continue;
            }

            var seconds = _fleet.Grid.Seconds[slot];
            var least = Math.Max(1, _row.Least - _row.Power[slot]);
            preempt?.Invoke(slot, Math.Min(_row.Most - _row.Power[slot], Math.Max(least, missing / seconds)), least);
            var free = draft.Capacity.Free(_row.Feeder, slot);
            if (free == 0)
            {
                continue;
            }

            var more = Math.Min(Math.Min(_row.Most - _row.Power[slot], free), missing / seconds);
            if (_row.Allows(_row.Power[slot] + more))
            {
                _row.Set(draft.Capacity, slot, _row.Power[slot] + more);
                missing -= more * seconds;
            }
            else if (free >= _row.Least)
            {
                missing -= AddBurst(draft, _row, slot, new(missing)).Millijoules;
            }
        }
    }

    private bool HasBurstIn(int slot) => draft.BurstsOf(_row.Car).Any(burst => _fleet.Grid.SlotAt(burst.Start) == slot);
}
