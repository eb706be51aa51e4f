using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>Gives every car nothing or at least its minimum power.</summary>
/// <remarks>
/// <para>
/// The exact problem is NP-hard, so this is a heuristic that tries the cheapest remedy first. A slot below the minimum
/// is topped up from, or emptied into, another slot of the same car, at no cost. Failing that, the car draws its
/// minimum for part of the slot: a burst. Failing that it pauses, which leaves the capacity to the next car, and
/// <see cref="EnergyRecovery"/> finds its energy elsewhere. Every remedy takes only free capacity, so limits still
/// hold.
/// </para>
/// <para>For each slot below the minimum, it may try every other slot of the car with every car of its group.</para>
/// </remarks>
internal sealed class MinimumPower(DraftPlan draft, int[] stretchEnds)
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

                var power = row.Power[weak];
                var lacking = row.Least - row.Power[weak];
                var weakSeconds = _grid.Seconds[weak];
                var otherSeconds = _grid.Seconds[other];
                var emptied = new SlotPower(weak, power);
                var received = new SlotPower(other, power * weakSeconds / otherSeconds);

                // Rounded up, so that the top-up never adds energy.
                var given = new SlotPower(other, ((lacking * weakSeconds) + otherSeconds - 1) / otherSeconds);
                var toppedUp = new SlotPower(weak, lacking);
                if (Shift(row, emptied, received, rows) || Shift(row, given, toppedUp, rows))
                {
                    return;
                }
            }
        }
    }

    /// <summary>
    /// Moves energy from one slot to another: into free capacity at the same price, or against another car's.
    /// </summary>
    private bool Shift(ScheduleRow row, SlotPower from, SlotPower to, ReadOnlySpan<ScheduleRow> rows)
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
            if (partner == row || !CanMoveBack(partner, from, to))
            {
                continue;
            }

            var top = draft.Fleet.Tree.Common(row.Feeder, partner.Feeder);
            if (HasCapacity(row, from, to, top) && HasCapacity(partner, to, from, top))
            {
                row.Move(_capacity, from, to, top);
                partner.Move(_capacity, to, from, top);
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Whether a partner can make the opposite move, into a slot that is in or next to one of its runs.
    /// </summary>
    private static bool CanMoveBack(ScheduleRow partner, SlotPower from, SlotPower to) =>
        partner.IsOn(to.Slot)
        && partner.MostIn(from.Slot) > 0
        && partner.Allows(partner.Power[to.Slot] - to.Power)
        && partner.Allows(partner.Power[from.Slot] + from.Power)
        && (partner.IsOn(from.Slot - 1) || partner.IsOn(from.Slot) || partner.IsOn(from.Slot + 1));

    private bool HasCapacity(ScheduleRow row, SlotPower from, SlotPower to, int top) =>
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
