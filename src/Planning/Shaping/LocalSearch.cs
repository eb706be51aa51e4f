using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Planning.Shaping;

/// <summary>
/// Picks, among plans that are equally good, one with few starts and early charging. It is a local search with two moves.
/// Two cars trade slots, which leaves the load of their common feeder as it was. One car moves within a stretch of one
/// price. Neither changes any car's energy, the cost or the position, and both stay within every limit.
/// </summary>
public sealed class LocalSearch(DraftPlan draft, int[] stretchEnds)
{
    // Slots differ in length and powers are whole milliwatts, so an energy can be placed only to within this many millijoules.
    private const long Rounding = 3_600;

    private static readonly Packing[] AllPackings = [Packing.Early, Packing.Contiguous, Packing.Late, Packing.Bridged];
    private static readonly Packing[] EarlyPackings = [Packing.Early, Packing.Contiguous];

    private readonly long[] _seconds = draft.Fleet.Grid.Seconds;
    private readonly ResidualCapacity _capacity = draft.Capacity;

    // The bounds of the move in hand, and the powers that it would give its two cars.
    private readonly long[] _low = new long[stretchEnds.Length];
    private readonly long[] _high = new long[stretchEnds.Length];
    private readonly long[] _mine = new long[stretchEnds.Length];
    private readonly long[] _theirs = new long[stretchEnds.Length];

    private enum Packing
    {
        Early,

        /// <summary>As early as it fits in one run at full power, where taking every scrap of capacity before would cost a start.</summary>
        Contiguous,
        Late,
        Bridged,
    }

    public void Improve(ReadOnlySpan<ScheduleRow> rows, int passes, int partners)
    {
        for (var (pass, gains) = (0, true); pass < passes && gains; pass++)
        {
            gains = false;
            for (var index = 0; index < rows.Length; index++)
            {
                gains |= MoveAlone(rows[index], AllPackings);
                for (var step = 1; step <= Math.Min(partners, rows.Length - 1) && !rows[index].IsSingleRun; step++)
                {
                    var offset = step % 2 == 1 ? (step + 1) / 2 : rows.Length - (step / 2);
                    gains |= Trade(rows[index], rows[(index + offset) % rows.Length]);
                }
            }
        }
    }

    /// <summary>Moves each car to the earliest capacity at the prices that it pays, and never to later capacity.</summary>
    /// <param name="rows">The cars.</param>
    /// <param name="twins">For each slot, the first slot of the same price among those with which it may trade energy.</param>
    public void Advance(ReadOnlySpan<ScheduleRow> rows, int[] twins)
    {
        foreach (var row in rows)
        {
            MoveAlone(row, EarlyPackings);
            for (var slot = row.To - 1; slot >= row.From && row.From < row.To; slot--)
            {
                var twin = twins[slot];
                var endsRun = !row.IsOn(slot + 1) || twins[slot + 1] != twin;
                if (row.IsOn(slot) && endsRun && stretchEnds[twin] != stretchEnds[slot])
                {
                    MoveWithin(row, row.First, slot + 1, [Packing.Early], other => twins[other] != twin);
                }
            }
        }
    }

    private bool MoveAlone(ScheduleRow row, Packing[] packings)
    {
        var before = row.Cost;
        for (var (first, end) = (row.First, 0); first < row.To; first = end)
        {
            end = Math.Min(stretchEnds[first], row.End);
            var powers = row.Power.AsSpan(first, end - first);
            if (
                end > row.From
                && powers.Length > 1
                && powers.ContainsAnyExcept(0)
                && powers.ContainsAnyExcept(row.Most)
            )
            {
                MoveWithin(row, first, end, packings);
            }
        }

        return row.Cost < before;
    }

    private void MoveWithin(ScheduleRow row, int first, int end, Packing[] packings, Func<int, bool>? isPinned = null)
    {
        var loose = 0L;
        for (var slot = first; slot < end; slot++)
        {
            var power = row.Power[slot];
            if (isPinned?.Invoke(slot) == true)
            {
                _low[slot] = _high[slot] = power;
                continue;
            }

            _low[slot] = Math.Max(0, power - _capacity.Surplus(row.Feeder, slot));
            var most = power == row.Most ? power : Math.Min(row.Most, power + _capacity.Free(row.Feeder, slot));
            _high[slot] = most < row.Least ? power : most;
            loose += (power - _low[slot]) * _seconds[slot];
        }

        var (from, to) = (Math.Min(first, row.From), Math.Max(end, row.To));
        row.Power.AsSpan(from, to - from).CopyTo(_mine.AsSpan(from));
        var isEarly = false;
        foreach (var packing in packings)
        {
            var fits =
                packing == Packing.Contiguous
                    ? !isEarly && PackContiguous(first, end, loose, row)
                    : Pack(packing, first, end, loose, row.Useful);
            var isSame = _mine.AsSpan(first, end - first).SequenceEqual(row.Power.AsSpan(first, end - first));
            isEarly |= packing == Packing.Early && isSame;
            if (!fits || isSame)
            {
                continue;
            }

            // Charging earlier is worth a few steps in power, but never a start. A last slot below the minimum power
            // is no reason to wait, as it is topped up afterwards.
            var added =
                row.ShapeCostOf(_mine.AsSpan(from, to - from)) - row.ShapeCostOf(row.Power.AsSpan(from, to - from));
            if (added <= (packing <= Packing.Contiguous ? ScheduleRow.Steps : -ScheduleRow.Steps))
            {
                Take(row, _mine, first, end, FeederTree.None);
                isEarly |= packing == Packing.Early;
            }

            if (row.IsSingleRun && !row.IsOn(first - 1) && !row.IsOn(end) && (isEarly || packing != Packing.Early))
            {
                return;
            }
        }
    }

    private bool Trade(ScheduleRow mine, ScheduleRow theirs)
    {
        var (from, to) = (Math.Min(mine.From, theirs.From), Math.Max(mine.To, theirs.To));
        var (first, end) = (
            Math.Max(from, Math.Max(mine.First, theirs.First)),
            Math.Min(to, Math.Min(mine.End, theirs.End))
        );
        if (theirs.To <= first || theirs.From >= end || mine.To <= first || mine.From >= end)
        {
            return false;
        }

        var top = draft.Fleet.Tree.Common(mine.Feeder, theirs.Feeder);
        var (loose, spare) = Bound(mine, theirs, first, end, top);
        if (loose == 0 || spare == 0)
        {
            return false;
        }

        var gains = false;
        mine.Power.AsSpan(from, to - from).CopyTo(_mine.AsSpan(from));
        theirs.Power.AsSpan(from, to - from).CopyTo(_theirs.AsSpan(from));
        foreach (var packing in (ReadOnlySpan<Packing>)[Packing.Early, Packing.Late])
        {
            Pack(packing, first, end, loose, mine.Useful);
            for (var slot = first; slot < end; slot++)
            {
                _theirs[slot] = mine.Power[slot] + theirs.Power[slot] - _mine[slot];
            }

            if (
                mine.CostOf(_mine.AsSpan(from, to - from)) + theirs.CostOf(_theirs.AsSpan(from, to - from))
                < mine.Cost + theirs.Cost
            )
            {
                Take(mine, _mine, first, end, top);
                Take(theirs, _theirs, first, end, top);
                gains = true;
            }
        }

        return gains;
    }

    /// <summary>Sets the bounds on one car's power that hold while the other makes up the difference.</summary>
    /// <returns>The energy that the car has above the lower bounds, and the energy that would still fit below the upper ones.</returns>
    private (long Loose, long Spare) Bound(ScheduleRow mine, ScheduleRow theirs, int first, int end, int top)
    {
        var (loose, spare) = (0L, 0L);
        for (var slot = first; slot < end; slot++)
        {
            var power = mine.Power[slot];
            var (give, take) = (
                Math.Min(power, theirs.Most - theirs.Power[slot]),
                Math.Min(theirs.Power[slot], mine.Most - power)
            );
            if (mine.Feeder != theirs.Feeder)
            {
                give =
                    give == 0
                        ? 0
                        : Math.Min(
                            give,
                            Math.Min(
                                _capacity.Free(theirs.Feeder, slot, top),
                                _capacity.Surplus(mine.Feeder, slot, top)
                            )
                        );
                take =
                    take == 0
                        ? 0
                        : Math.Min(
                            take,
                            Math.Min(
                                _capacity.Free(mine.Feeder, slot, top),
                                _capacity.Surplus(theirs.Feeder, slot, top)
                            )
                        );
            }

            (_low[slot], _high[slot]) = (power - give, power + take);
            (loose, spare) = (loose + (give * _seconds[slot]), spare + (take * _seconds[slot]));
        }

        return (loose, spare);
    }

    /// <summary>Lays loose energy on top of the lower bounds. A bridge first gives every slot a useful power, if it can.</summary>
    private bool Pack(Packing packing, int first, int end, long loose, long useful)
    {
        for (var slot = first; slot < end; slot++)
        {
            _mine[slot] = packing == Packing.Bridged ? Math.Max(_low[slot], useful) : _low[slot];
            loose -= (_mine[slot] - _low[slot]) * _seconds[slot];
            if (loose < 0 || _mine[slot] > _high[slot])
            {
                return false;
            }
        }

        var step = packing == Packing.Late ? -1 : 1;
        for (var slot = step > 0 ? first : end - 1; slot >= first && slot < end && loose > Rounding; slot += step)
        {
            var fits = (_high[slot] - _mine[slot]) * _seconds[slot];
            _mine[slot] = fits <= loose + Rounding ? _high[slot] : _mine[slot] + (loose / _seconds[slot]);
            loose -= fits;
        }

        return true;
    }

    private bool PackContiguous(int first, int end, long loose, ScheduleRow row)
    {
        var (start, fitted) = (first, 0L);
        for (var slot = first; slot < end && fitted + Rounding < loose; slot++)
        {
            (start, fitted) =
                _high[slot] < row.Most
                    ? (slot + 1, 0)
                    : (start, fitted + ((_high[slot] - _low[slot]) * _seconds[slot]));
        }

        _low.AsSpan(first, start - first).CopyTo(_mine.AsSpan(first));
        return fitted + Rounding >= loose
            && start > first
            && start < row.From
            && Pack(Packing.Early, start, end, loose, row.Useful);
    }

    private void Take(ScheduleRow row, long[] powers, int first, int end, int top)
    {
        for (var slot = first; slot < end; slot++)
        {
            if (powers[slot] != row.Power[slot])
            {
                _capacity.Draw(row.Feeder, slot, powers[slot] - row.Power[slot], top);
                row.Power[slot] = powers[slot];
            }
        }

        row.Edited(first, end);
    }
}
