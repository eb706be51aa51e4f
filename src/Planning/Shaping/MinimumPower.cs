using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>
/// Gives every car nothing or at least its minimum power. The exact problem is NP-hard, so this is a heuristic, cheapest
/// remedy first. A slot that is too weak is topped up from, or poured into, another slot of the same car, at no cost. Failing
/// that the car draws its minimum for part of the slot. Failing that it pauses, which leaves the room to the next car, and
/// <see cref="Refill"/> finds its energy elsewhere. Every remedy takes only room that is free, so limits still hold.
/// </summary>
public sealed class MinimumPower(Draft draft, int[] stretchEnds)
{
    private readonly SlotGrid _grid = draft.Fleet.Grid;
    private readonly Room _room = draft.Room;

    public void Enforce(ReadOnlySpan<Row> rows)
    {
        foreach (var row in rows)
        {
            for (var slot = row.From; slot < row.To; slot++)
            {
                if (!row.Allows(row.Power[slot]))
                {
                    Mend(row, slot, rows);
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

    private void Mend(Row row, int weak, ReadOnlySpan<Row> rows)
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

    /// <summary>Moves energy from one slot to another: into free room at the same price, or against another car's.</summary>
    private bool Shift(Row row, (int Slot, long Power) from, (int Slot, long Power) to, ReadOnlySpan<Row> rows)
    {
        if (!row.Allows(row.Power[from.Slot] - from.Power) || !row.Allows(row.Power[to.Slot] + to.Power))
        {
            return false;
        }

        if (stretchEnds[from.Slot] == stretchEnds[to.Slot] && HasRoom(row, from, to, FeederTree.None))
        {
            row.Move(_room, from, to, FeederTree.None);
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
                && HasRoom(row, from, to, top)
                && HasRoom(partner, to, from, top)
            )
            {
                row.Move(_room, from, to, top);
                partner.Move(_room, to, from, top);
                return true;
            }
        }

        return false;
    }

    private bool HasRoom(Row row, (int Slot, long Power) from, (int Slot, long Power) to, int top) =>
        _room.Free(row.Feeder, to.Slot, top) >= to.Power && _room.Surplus(row.Feeder, from.Slot, top) >= from.Power;

    private void BurstOrPause(Row row, int slot)
    {
        var energy = new Energy(row.Power[slot] * _grid.Seconds[slot]);
        _room.Draw(row.Feeder, slot, -row.Power[slot]);
        row.Power[slot] = 0;
        row.Edited(slot, slot + 1);
        Refill.AddBurst(draft, row, slot, energy);
    }
}
