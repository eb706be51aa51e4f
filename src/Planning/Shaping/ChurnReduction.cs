using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>Gathers the changes of a replan on fewer cars, so that fewer chargers get a new schedule.</summary>
/// <remarks>
/// <para>
/// The engine moves a little energy of many cars. Each changed car therefore tries to return to its previous schedule,
/// by trading slots with the other changed cars. A car that has not changed is called in as a partner if two can then
/// return. A trade changes no car's energy and no slot's total load, and so neither the cost nor the position.
/// </para>
/// <para>
/// An attempt looks at every pair of a car's slots with every partner, so only replans that change few cars are
/// treated.
/// </para>
/// </remarks>
internal sealed class ChurnReduction(DraftPlan draft, ReadOnlyMemory<Run>[] previous)
{
    // The search is quadratic in the cars, and a repair of more than these is no small one anyway.
    private const int MostCars = 64;
    private const int FewEnough = 4;
    private const int Candidates = 40;

    private readonly long[] _seconds = draft.Fleet.Grid.Seconds;
    private readonly ResidualCapacity _capacity = draft.Capacity;

    // The trades so far, so that a failed attempt can be undone.
    private readonly Stack<SlotTrade> _trades = [];

    // The changed cars, and those of them that might return, with the powers that they had.
    private readonly List<ScheduleRow> _rows = [];
    private readonly List<MovedCar> _moved = [];

    /// <returns>The cars that are changed afterwards, in order.</returns>
    public int[] Gather(int[] changed)
    {
        if (changed.Length is < 2 or > MostCars)
        {
            return changed;
        }

        _rows.AddRange(changed.Select(Load));
        _moved.AddRange(
            _rows
                .Where(row => draft.Fleet.Previous[row.Car] is not null)
                .Select(row => new MovedCar(row, Powers(previous[row.Car].Span)))
                .Where(entry => Array.TrueForAll(entry.Wanted, entry.Row.Allows))
                .OrderBy(entry => entry.Distance())
        );
        ReturnAtLeast(1);
        var before = int.MaxValue;
        while (_moved.Count > FewEnough && _moved.Count < before)
        {
            before = _moved.Count;
            foreach (var car in BestPartners())
            {
                CallIn(car);
            }
        }

        _rows.ForEach(row => row.Save(draft));
        return [.. _rows.Select(row => row.Car).Order()];
    }

    private void CallIn(int car)
    {
        _rows.Add(Load(car));
        if (!ReturnAtLeast(2))
        {
            _rows.RemoveAt(_rows.Count - 1);
        }
    }

    /// <summary>Returns all the cars that can, or none if they are too few.</summary>
    private bool ReturnAtLeast(int cars)
    {
        var mark = _trades.Count;
        var all = _rows.ToArray();
        List<MovedCar> back = [];
        foreach (var entry in _moved)
        {
            if (TryReturn(entry.Row, entry.Wanted))
            {
                _rows.Remove(entry.Row);
                back.Add(entry);
            }
        }

        if (back.Count < cars)
        {
            UndoTo(mark);
            _rows.Clear();
            _rows.AddRange(all);
            return false;
        }

        back.ForEach(entry => entry.Row.Save(draft));
        _moved.RemoveAll(back.Contains);
        return true;
    }

    /// <summary>
    /// The unchanged cars that could move most from the slots that were left to the slot that was raised most.
    /// </summary>
    private IEnumerable<int> BestPartners()
    {
        var slots = Enumerable.Range(0, _seconds.Length);
        var busy = _rows.Select(row => row.Car).ToHashSet();
        var raised = slots.MaxBy(slot => _moved.Count(entry => entry.Row.Power[slot] > entry.Wanted[slot]));
        var left = _moved.FindAll(entry => entry.Row.Power[raised] > entry.Wanted[raised]);
        long[] vacated =
        [
            .. slots.Select(slot => left.Sum(entry => Math.Max(0, entry.Wanted[slot] - entry.Row.Power[slot]))),
        ];
        PriorityQueue<int, long> best = new();
        for (var car = 0; car < previous.Length; car++)
        {
            var stay = draft.Fleet.Cars[car];
            if (stay.IsExpected || raised < stay.FirstSlot || raised >= stay.EndSlot || busy.Contains(car))
            {
                continue;
            }

            best.Enqueue(car, MovableTo(raised, car, vacated));
            if (best.Count > Candidates)
            {
                best.Dequeue();
            }
        }

        return best
            .UnorderedItems.Where(entry => entry.Priority > 0)
            .OrderByDescending(entry => entry.Priority)
            .Select(entry => entry.Element);
    }

    /// <summary>
    /// An estimate of the power that a car could move into a slot, out of those that others have vacated.
    /// </summary>
    private long MovableTo(int raised, int car, long[] vacated)
    {
        var spare = draft.Fleet.Cars[car].MaxPower.Milliwatts;
        var movable = 0L;
        foreach (var run in draft.Runs[car].Span)
        {
            spare -= run.FirstSlot <= raised && raised < run.EndSlot ? run.Power.Milliwatts : 0;
            for (var slot = run.FirstSlot; slot < run.EndSlot; slot++)
            {
                movable += Math.Min(run.Power.Milliwatts, vacated[slot]);
            }
        }

        // Its own feeder is the likeliest to bind.
        var free = _capacity.FreeAt(draft.Fleet.FeederOfCar[car], raised) ?? spare;
        return Math.Min(Math.Min(spare, movable), free);
    }

    private ScheduleRow Load(int car)
    {
        var row = new ScheduleRow(_seconds.Length);
        row.Load(draft, car);
        return row;
    }

    private long[] Powers(ReadOnlySpan<Run> runs)
    {
        var powers = new long[_seconds.Length];
        foreach (var run in runs)
        {
            powers.AsSpan(run.FirstSlot..run.EndSlot).Fill(run.Power.Milliwatts);
        }

        return powers;
    }

    private bool TryReturn(ScheduleRow row, long[] wanted)
    {
        var mark = _trades.Count;
        for (var from = row.First; from < row.End; from++)
        {
            for (var to = row.First; to < row.End && row.Power[from] > wanted[from]; to++)
            {
                if (_seconds[from] == _seconds[to])
                {
                    TradeTowards(row, wanted, from, to);
                }
            }
        }

        var isBack = row.Power.AsSpan().SequenceEqual(wanted);
        if (!isBack)
        {
            UndoTo(mark);
        }

        return isBack;
    }

    /// <summary>
    /// Moves power from a slot with more than is wanted to one with less, against one partner after another.
    /// </summary>
    private void TradeTowards(ScheduleRow row, long[] wanted, int from, int to)
    {
        for (var index = 0; index < _rows.Count && row.Power[to] < wanted[to]; index++)
        {
            var partner = _rows[index];
            var excess = row.Power[from] - wanted[from];
            var deficit = Math.Min(wanted[to], row.Most) - row.Power[to];
            var power = Math.Min(Math.Min(excess, deficit), Tradable(row, partner, from, to));
            if (power > 0)
            {
                Trade(row, partner, from, to, power);
                _trades.Push(new(row, partner, from, to, power));
            }
        }
    }

    private void UndoTo(int mark)
    {
        while (_trades.Count > mark)
        {
            var (row, partner, from, to, power) = _trades.Pop();
            Trade(row, partner, from, to, -power);
        }
    }

    /// <summary>The most that a car can move from one slot to another while its partner moves the other way.</summary>
    private long Tradable(ScheduleRow row, ScheduleRow partner, int from, int to)
    {
        var most = partner == row ? 0 : Math.Min(partner.Power[to], partner.MostIn(from) - partner.Power[from]);
        if (most <= 0)
        {
            return 0;
        }

        var top = draft.Fleet.Tree.Common(row.Feeder, partner.Feeder);
        most = Math.Min(most, Math.Min(_capacity.Free(row.Feeder, to, top), _capacity.Free(partner.Feeder, from, top)));
        return Math.Min(
            most,
            Math.Min(_capacity.Surplus(row.Feeder, from, top), _capacity.Surplus(partner.Feeder, to, top))
        );
    }

    private void Trade(ScheduleRow row, ScheduleRow partner, int from, int to, long power)
    {
        var top = draft.Fleet.Tree.Common(row.Feeder, partner.Feeder);
        row.Move(_capacity, new(from, power), new(to, power), top);
        partner.Move(_capacity, new(to, power), new(from, power), top);
    }

    private readonly record struct SlotTrade(ScheduleRow Row, ScheduleRow Partner, int From, int To, long Power);

    /// <summary>A changed car, and the power in each slot of its previous schedule.</summary>
    private readonly record struct MovedCar(ScheduleRow Row, long[] Wanted)
    {
        public long Distance() => Wanted.Zip(Row.Power, (wanted, planned) => Math.Abs(wanted - planned)).Sum();
    }
}
