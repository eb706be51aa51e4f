using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning;

/// <summary>Continuous time cut into slots of whole seconds, which may differ in length.</summary>
public sealed class SlotGrid
{
    private readonly long[] _edgeTicks;

    // Equal buckets of time, each naming the slot in which it starts, so that a look-up is a division and a step or
    // two.
    private readonly int[] _slotOfBucket;
    private readonly long _bucketTicks;

    /// <param name="edgeTicks">At least two UTC times on whole seconds, rising.</param>
    public SlotGrid(long[] edgeTicks)
    {
        _edgeTicks = edgeTicks;
        Seconds = [.. edgeTicks.Zip(edgeTicks.Skip(1), (start, end) => (end - start) / TimeSpan.TicksPerSecond)];
        Horizon = new(Seconds.Select(seconds => TimeSpan.FromSeconds(seconds)));
        _slotOfBucket = new int[4 * Count];
        _bucketTicks = ((edgeTicks[^1] - edgeTicks[0]) / _slotOfBucket.Length) + 1;
        var slot = 0;
        for (var bucket = 0; bucket < _slotOfBucket.Length; bucket++)
        {
            while (slot < Count - 1 && edgeTicks[slot + 1] <= edgeTicks[0] + (bucket * _bucketTicks))
            {
                slot++;
            }

            _slotOfBucket[bucket] = slot;
        }
    }

    public Horizon Horizon { get; }

    public long[] Seconds { get; }

    public int Count => Seconds.Length;

    /// <summary>The start of a slot. That of slot <see cref="Count"/> is the end of the grid.</summary>
    public DateTimeOffset Start(int slot) => new(_edgeTicks[slot], TimeSpan.Zero);

    public DateTimeOffset End(int slot) => Start(slot + 1);

    /// <summary>The slot that holds a time: 0 before the grid, and <see cref="Count"/> from its end on.</summary>
    public int SlotAt(DateTimeOffset time) => SlotAt(time.UtcTicks);

    /// <summary>The first slot that starts at or after a time, or <see cref="Count"/>.</summary>
    public int SlotFrom(DateTimeOffset time)
    {
        var ticks = time.UtcTicks;
        var slot = SlotAt(ticks);
        return slot < Count && _edgeTicks[slot] < ticks ? slot + 1 : slot;
    }

    /// <summary>How long a period and a slot overlap.</summary>
    public TimeSpan Overlap(DateTimeOffset start, DateTimeOffset end, int slot) =>
        new(Math.Max(0, Math.Min(end.UtcTicks, _edgeTicks[slot + 1]) - Math.Max(start.UtcTicks, _edgeTicks[slot])));

    public PowerPeriod PeriodOf(Run run) => new(Start(run.FirstSlot), Start(run.EndSlot), run.Power);

    /// <summary>Adds a schedule's energy to that of each slot, or takes it away.</summary>
    public void AddEnergy(Schedule schedule, Span<Energy> energies, int sign = 1)
    {
        foreach (var period in schedule.Periods)
        {
            var end = SlotFrom(period.End);
            for (var slot = SlotAt(period.Start); slot < end; slot++)
            {
                energies[slot] += new Power(sign * period.Power.Milliwatts) * Overlap(period.Start, period.End, slot);
            }
        }
    }

    /// <summary>Appends a schedule's mean power in the slots [first, end) as runs.</summary>
    public void AddRuns(Schedule schedule, int first, int end, List<Run> runs)
    {
        var next = first;
        foreach (var period in schedule.Periods)
        {
            var start = period.Start.UtcTicks;
            var stop = period.End.UtcTicks;
            var slot = Math.Max(next, SlotAt(start));
            var last = Math.Min(end, SlotFrom(period.End));
            while (slot < last)
            {
                var coversSlot = _edgeTicks[slot] >= start && _edgeTicks[slot + 1] <= stop;
                if (coversSlot)
                {
                    var endOfWholeSlots = _edgeTicks[last] <= stop ? last : last - 1;
                    runs.Add(new(slot, endOfWholeSlots, period.Power));
                }
                else
                {
                    runs.Add(new(slot, slot + 1, schedule.EnergyBetween(Start(slot), End(slot)) / Horizon[slot]));
                }

                next = runs[^1].EndSlot;
                slot = next;
            }
        }
    }

    private int SlotAt(long ticks)
    {
        if (ticks <= _edgeTicks[0] || ticks >= _edgeTicks[^1])
        {
            return ticks <= _edgeTicks[0] ? 0 : Count;
        }

        var slot = _slotOfBucket[(ticks - _edgeTicks[0]) / _bucketTicks];
        while (_edgeTicks[slot + 1] <= ticks)
        {
            slot++;
        }

        return slot;
    }
}
