using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>
/// Gathers a repair on fewer cars. The engine moves a little energy of many, so each changed car tries to hand its moves to
/// the others, and to return to its previous schedule. A car that has not changed is called in if two can then return.
/// A handover is a trade: it changes no energy, cost or position.
/// </summary>
public sealed class ChurnReduction(DraftPlan draft, ReadOnlyMemory<Run>[] previous)
{
    // The search is quadratic in the cars, and a repair of more than these is no small one anyway.
    private const int MostCars = 64;
    private const int FewEnough = 4;
    private const int Candidates = 40;

    private readonly long[] _seconds = draft.Fleet.Grid.Seconds;
    private readonly ResidualCapacity _capacity = draft.Capacity;
    private readonly Stack<(ScheduleRow Row, ScheduleRow Partner, int From, int To, long Power)> _trades = [];

    // The changed cars, and those of them that might return, with the powers that they had.
    private readonly List<ScheduleRow> _rows = [];
    private readonly List<(ScheduleRow Row, long[] Wanted)> _moved = [];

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
                .Select(row => (Row: row, Wanted: Powers(previous[row.Car].Span)))
                .Where(entry => Array.TrueForAll(entry.Wanted, entry.Row.Allows))
                .OrderBy(entry => entry.Wanted.Zip(entry.Row.Power, (one, other) => Math.Abs(one - other)).Sum())
        );
        ReturnAtLeast(1);
        for (var before = int.MaxValue; _moved.Count > FewEnough && _moved.Count < before; )
        {
            before = _moved.Count;
            foreach (var car in Helpers())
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
        var (mark, all) = (_trades.Count, _rows.ToArray());
        var back = _moved.FindAll(entry => TryReturn(entry.Row, entry.Wanted) && _rows.Remove(entry.Row));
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

    /// <summary>The unchanged cars that could move most from the slots that were left to the slot that was raised most.</summary>
    private IEnumerable<int> Helpers()
    {
        var (slots, busy) = (Enumerable.Range(0, _seconds.Length), _rows.Select(row => row.Car).ToHashSet());
        var raised = slots.MaxBy(slot => _moved.Count(entry => entry.Row.Power[slot] > entry.Wanted[slot]));
        var left = _moved.FindAll(entry => entry.Row.Power[raised] > entry.Wanted[raised]);
        long[] vacated =
        [
            .. slots.Select(slot => left.Sum(entry => Math.Max(0, entry.Wanted[slot] - entry.Row.Power[slot]))),
        ];
        PriorityQueue<int, long> best = new();
        for (var car = 0; car < previous.Length; car++)
        {
            if (
                draft.Fleet.Cars[car] is { IsExpected: false } stay
                && stay.FirstSlot <= raised
                && raised < stay.EndSlot
                && !busy.Contains(car)
            )
            {
                var (spare, movable) = (stay.MaxPower.Milliwatts, 0L);
                foreach (var run in draft.Runs[car].Span)
                {
                    spare -= run.FirstSlot <= raised && raised < run.EndSlot ? run.Power.Milliwatts : 0;
                    for (var slot = run.FirstSlot; slot < run.EndSlot; slot++)
                    {
                        movable += Math.Min(run.Power.Milliwatts, vacated[slot]);
                    }
                }

                // Its own feeder is the likeliest to be in the way.
                best.Enqueue(
                    car,
                    Math.Min(Math.Min(spare, movable), _capacity.FreeAt(draft.Fleet.FeederOfCar[car], raised) ?? spare)
                );
                if (best.Count > Candidates)
                {
                    best.Dequeue();
                }
            }
        }

        return best
            .UnorderedItems.Where(entry => entry.Priority > 0)
            .OrderByDescending(entry => entry.Priority)
            .Select(entry => entry.Element);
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
                for (
                    var index = 0;
                    index < _rows.Count && row.Power[to] < wanted[to] && _seconds[from] == _seconds[to];
                    index++
                )
                {
                    var power = Math.Min(
                        Math.Min(row.Power[from] - wanted[from], Math.Min(wanted[to], row.Most) - row.Power[to]),
                        Tradable(row, _rows[index], from, to)
                    );
                    if (power > 0)
                    {
                        Trade(row, _rows[index], from, to, power);
                        _trades.Push((row, _rows[index], from, to, power));
                    }
                }
            }
        }

        var isBack = row.Power.AsSpan().SequenceEqual(wanted);
        UndoTo(isBack ? _trades.Count : mark);
        return isBack;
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
        row.Move(_capacity, (from, power), (to, power), top);
        partner.Move(_capacity, (to, power), (from, power), top);
    }
}
