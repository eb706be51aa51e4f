using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>
/// Gives every car nothing or at least its minimum power. The exact problem is NP-hard, so this is a heuristic, cheapest
/// remedy first. A slot that is too weak is topped up from, or poured into, another slot of the same car, at no cost. Failing
/// that the car draws its minimum for part of the slot. Failing that it pauses, which leaves the capacity to the next car, and
/// <see cref="GreedyFill"/> finds its energy elsewhere. Every remedy takes only capacity that is free, so limits still hold.
/// </summary>
public sealed class MinimumPower(DraftPlan draft, int[] stretchEnds)
{
    private readonly SlotGrid _grid = draft.Fleet.Grid;
    private readonly ResidualCapacity _capacity = draft.Capacity;

    public void Enforce(ReadOnlySpan<ScheduleRow> rows)
    {
        foreach (var row in rows)
        {
            for (var slot = row.From; slot < row.To; slot++)
            {
                if (!row.Allows(row.Power[slot]))
                {
                    Repair(row, slot, rows);
                }
            }
        }

        // Bursts come last, since the slot of one must not be traded afterwards.
        foreach (var row in rows)
        {
            for (var slot = row.From; slot < row.To; slot++)
            {
                if (!row.Allows(row.Power[slot]))
                {
                    BurstOrPause(row, slot);
                }
            }
        }
    }

    private void Repair(ScheduleRow row, int weak, ReadOnlySpan<ScheduleRow> rows)
    {
        for (var distance = 1; weak - distance >= row.From || weak + distance < row.To; distance++)
        {
            foreach (var other in (ReadOnlySpan<int>)[weak - distance, weak + distance])
            {
                if (!row.IsOn(other))
                {
                    continue;
                }

                var (power, lacking) = (row.Power[weak], row.Least - row.Power[weak]);
                var (here, there) = (_grid.Seconds[weak], _grid.Seconds[other]);
                if (
                    Shift(row, (weak, power), (other, power * here / there), rows)
                    || Shift(row, (other, ((lacking * here) + there - 1) / there), (weak, lacking), rows)
                )
                {
                    return;
                }
            }
        }
    }

    /// <summary>Moves energy from one slot to another: into free capacity at the same price, or against another car's.</summary>
    private bool Shift(
        ScheduleRow row,
        (int Slot, long Power) from,
        (int Slot, long Power) to,
        ReadOnlySpan<ScheduleRow> rows
    )
    {
        if (!row.Allows(row.Power[from.Slot] - from.Power) || !row.Allows(row.Power[to.Slot] + to.Power))
        {
            return false;
        }

        if (stretchEnds[from.Slot] == stretchEnds[to.Slot] && HasCapacity(row, from, to, FeederTree.None))
        {
            row.Move(_capacity, from, to, FeederTree.None);
            return true;
        }

        foreach (var partner in rows)
        {
            if (
                partner != row
                && partner.IsOn(to.Slot)
                && partner.MostIn(from.Slot) > 0
                && partner.Allows(partner.Power[to.Slot] - to.Power)
                && partner.Allows(partner.Power[from.Slot] + from.Power)
                && (partner.IsOn(from.Slot - 1) || partner.IsOn(from.Slot) || partner.IsOn(from.Slot + 1))
                && draft.Fleet.Tree.Common(row.Feeder, partner.Feeder) is var top
                && HasCapacity(row, from, to, top)
                && HasCapacity(partner, to, from, top)
            )
            {
                row.Move(_capacity, from, to, top);
                partner.Move(_capacity, to, from, top);
                return true;
            }
        }

        return false;
    }

    private bool HasCapacity(ScheduleRow row, (int Slot, long Power) from, (int Slot, long Power) to, int top) =>
        _capacity.Free(row.Feeder, to.Slot, top) >= to.Power
        && _capacity.Surplus(row.Feeder, from.Slot, top) >= from.Power;

    private void BurstOrPause(ScheduleRow row, int slot)
    {
        var energy = new Energy(row.Power[slot] * _grid.Seconds[slot]);
        _capacity.Draw(row.Feeder, slot, -row.Power[slot]);
        row.Power[slot] = 0;
        row.Edited(slot, slot + 1);
        GreedyFill.AddBurst(draft, row, slot, energy);
    }
}
