using Aggregator.Domain;

namespace Aggregator.Planning.Shaping;

/// <summary>Picks, among plans that are equally good, one with few starts and early charging.</summary>
/// <remarks>
/// <para>
/// It is a local search with two moves. One car moves within a stretch of one price. Two cars trade slots, which leaves
/// the load of their common feeder as it was. Neither changes any car's energy, the cost or the position, and both stay
/// within every limit. A move first bounds the car's power in each slot, then packs its movable energy between those
/// bounds in a few ways, and judges each by <see cref="ScheduleRow.Roughness"/>.
/// </para>
/// <para>
/// A move is linear in the slots. A pass tries the first on every car, and the second with a fixed number of partners.
/// </para>
/// </remarks>
internal sealed class LocalSearch(DraftPlan draft, int[] stretchEnds)
{
    // Slots differ in length and powers are whole milliwatts, so an energy can be placed only to within this many
    // millijoules.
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

        /// <summary>
        /// As early as it fits in one run at full power, where taking every scrap of capacity before would cost a
        /// start.
        /// </summary>
        Contiguous,
        Late,

        /// <summary>A useful power in every slot, so that the car never pauses, and the rest early.</summary>
        Bridged,
    }

    public void Improve(ReadOnlySpan<ScheduleRow> rows, int passes, int partners)
    {
        var gains = true;
        for (var pass = 0; pass < passes && gains; pass++)
        {
            gains = false;
            for (var index = 0; index < rows.Length; index++)
            {
                gains |= MoveAlone(rows[index], AllPackings);
                for (var step = 1; step <= Math.Min(partners, rows.Length - 1) && !rows[index].IsSingleRun; step++)
                {
                    // The nearest neighbours first, to either side in turn.
                    var offset = step % 2 == 1 ? (step + 1) / 2 : rows.Length - (step / 2);
                    gains |= Trade(rows[index], rows[(index + offset) % rows.Length]);
                }
            }
        }
    }

    /// <summary>Moves each car to the earliest free capacity at the prices that it pays, and never later.</summary>
    /// <param name="rows">The cars.</param>
    /// <param name="priceClasses">
    /// For each slot, the first slot of the same price among those with which it may trade energy.
    /// </param>
    public void Advance(ReadOnlySpan<ScheduleRow> rows, int[] priceClasses)
    {
        foreach (var row in rows)
        {
            MoveAlone(row, EarlyPackings);
            for (var slot = row.To - 1; slot >= row.From && row.From < row.To; slot--)
            {
                var priceClass = priceClasses[slot];
                var endsRun = !row.IsOn(slot + 1) || priceClasses[slot + 1] != priceClass;
                if (row.IsOn(slot) && endsRun && stretchEnds[priceClass] != stretchEnds[slot])
                {
                    MoveWithin(row, row.First, slot + 1, [Packing.Early], other => priceClasses[other] != priceClass);
                }
            }
        }
    }

    private bool MoveAlone(ScheduleRow row, Packing[] packings)
    {
        var before = row.Roughness;
        int end;
        for (var first = row.First; first < row.To; first = end)
        {
            end = Math.Min(stretchEnds[first], row.End);
            var powers = row.Power.AsSpan(first, end - first);
            var isCandidate = end > row.From && powers.Length > 1;
            if (isCandidate && powers.ContainsAnyExcept(0) && powers.ContainsAnyExcept(row.Most))
            {
                MoveWithin(row, first, end, packings);
            }
        }

        return row.Roughness < before;
    }

    private void MoveWithin(ScheduleRow row, int first, int end, Packing[] packings, Func<int, bool>? isPinned = null)
    {
        var movable = BoundAlone(row, first, end, isPinned);

        var from = Math.Min(first, row.From);
        var to = Math.Max(end, row.To);
        row.Power.AsSpan(from, to - from).CopyTo(_mine.AsSpan(from));
        var isEarly = false;
        foreach (var packing in packings)
        {
            var fits =
                packing == Packing.Contiguous
                    ? !isEarly && PackContiguous(first, end, movable, row)
                    : Pack(packing, first, end, movable, row.Useful);
            var isSame = _mine.AsSpan(first, end - first).SequenceEqual(row.Power.AsSpan(first, end - first));
            isEarly |= packing == Packing.Early && isSame;
            if (!fits || isSame)
            {
                continue;
            }

            // Charging earlier is worth a few steps in power, but never a start. A last slot below the minimum power
            // is no reason to wait, as it is topped up afterwards.
            var added =
                row.ShapeRoughnessOf(_mine.AsSpan(from, to - from))
                - row.ShapeRoughnessOf(row.Power.AsSpan(from, to - from));
            var chargesEarlier = packing is Packing.Early or Packing.Contiguous;
            var allowed = chargesEarlier ? ScheduleRow.FewSteps : -ScheduleRow.FewSteps;
            if (added <= allowed)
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

    /// <summary>Sets the bounds on a car's power that hold while no other car moves.</summary>
    /// <returns>The energy that the car has above the lower bounds.</returns>
    private long BoundAlone(ScheduleRow row, int first, int end, Func<int, bool>? isPinned)
    {
        var movable = 0L;
        for (var slot = first; slot < end; slot++)
        {
            var power = row.Power[slot];
            if (isPinned?.Invoke(slot) == true)
            {
                _low[slot] = power;
                _high[slot] = power;
                continue;
            }

            _low[slot] = Math.Max(0, power - _capacity.Surplus(row.Feeder, slot));
            var most = power == row.Most ? power : Math.Min(row.Most, power + _capacity.Free(row.Feeder, slot));
            _high[slot] = most < row.Least ? power : most;
            movable += (power - _low[slot]) * _seconds[slot];
        }

        return movable;
    }

    private bool Trade(ScheduleRow mine, ScheduleRow theirs)
    {
        var from = Math.Min(mine.From, theirs.From);
        var to = Math.Max(mine.To, theirs.To);
        var first = Math.Max(from, Math.Max(mine.First, theirs.First));
        var end = Math.Min(to, Math.Min(mine.End, theirs.End));
        if (theirs.To <= first || theirs.From >= end || mine.To <= first || mine.From >= end)
        {
            return false;
        }

        var top = draft.Fleet.Tree.Common(mine.Feeder, theirs.Feeder);
        var (movable, spare) = Bound(mine, theirs, first, end, top);
        if (movable == 0 || spare == 0)
        {
            return false;
        }

        var gains = false;
        mine.Power.AsSpan(from, to - from).CopyTo(_mine.AsSpan(from));
        theirs.Power.AsSpan(from, to - from).CopyTo(_theirs.AsSpan(from));
        foreach (var packing in (ReadOnlySpan<Packing>)[Packing.Early, Packing.Late])
        {
            Pack(packing, first, end, movable, mine.Useful);
            for (var slot = first; slot < end; slot++)
            {
                _theirs[slot] = mine.Power[slot] + theirs.Power[slot] - _mine[slot];
            }

            var myRoughness = mine.RoughnessOf(_mine.AsSpan(from, to - from));
            var theirRoughness = theirs.RoughnessOf(_theirs.AsSpan(from, to - from));
            if (myRoughness + theirRoughness < mine.Roughness + theirs.Roughness)
            {
                Take(mine, _mine, first, end, top);
                Take(theirs, _theirs, first, end, top);
                gains = true;
            }
        }

        return gains;
    }

    /// <summary>Sets the bounds on one car's power that hold while the other makes up the difference.</summary>
    /// <returns>
    /// The energy that the car has above the lower bounds, and the energy that would still fit below the upper ones.
    /// </returns>
    private (long Movable, long Spare) Bound(ScheduleRow mine, ScheduleRow theirs, int first, int end, int top)
    {
        var movable = 0L;
        var spare = 0L;
        for (var slot = first; slot < end; slot++)
        {
            var power = mine.Power[slot];
            var give = Math.Min(power, theirs.Most - theirs.Power[slot]);
            var take = Math.Min(theirs.Power[slot], mine.Most - power);
            if (mine.Feeder != theirs.Feeder)
            {
                give = Transferable(give, mine, theirs, slot, top);
                take = Transferable(take, theirs, mine, slot, top);
            }

            _low[slot] = power - give;
            _high[slot] = power + take;
            movable = movable + (give * _seconds[slot]);
            spare = spare + (take * _seconds[slot]);
        }

        return (movable, spare);
    }

    /// <summary>
    /// How much of some power the feeders below <paramref name="top"/> let pass from one car to another.
    /// </summary>
    private long Transferable(long power, ScheduleRow giver, ScheduleRow taker, int slot, int top)
    {
        if (power == 0)
        {
            return 0;
        }

        var free = _capacity.Free(taker.Feeder, slot, top);
        return Math.Min(power, Math.Min(free, _capacity.Surplus(giver.Feeder, slot, top)));
    }

    /// <summary>
    /// Lays movable energy on top of the lower bounds. A bridge first gives every slot a useful power, if it can.
    /// </summary>
    private bool Pack(Packing packing, int first, int end, long movable, long useful)
    {
        for (var slot = first; slot < end; slot++)
        {
            _mine[slot] = packing == Packing.Bridged ? Math.Max(_low[slot], useful) : _low[slot];
            movable -= (_mine[slot] - _low[slot]) * _seconds[slot];
            if (movable < 0 || _mine[slot] > _high[slot])
            {
                return false;
            }
        }

        var step = packing == Packing.Late ? -1 : 1;
        for (var slot = step > 0 ? first : end - 1; slot >= first && slot < end && movable > Rounding; slot += step)
        {
            var fits = (_high[slot] - _mine[slot]) * _seconds[slot];
            _mine[slot] = fits <= movable + Rounding ? _high[slot] : _mine[slot] + (movable / _seconds[slot]);
            movable -= fits;
        }

        return true;
    }

    private bool PackContiguous(int first, int end, long movable, ScheduleRow row)
    {
        var start = first;
        var fitted = 0L;
        for (var slot = first; slot < end && fitted + Rounding < movable; slot++)
        {
            if (_high[slot] < row.Most)
            {
                start = slot + 1;
                fitted = 0;
            }
            else
            {
                fitted += (_high[slot] - _low[slot]) * _seconds[slot];
            }
        }

        _low.AsSpan(first, start - first).CopyTo(_mine.AsSpan(first));
        return fitted + Rounding >= movable
            && start > first
            && start < row.From
            && Pack(Packing.Early, start, end, movable, row.Useful);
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
