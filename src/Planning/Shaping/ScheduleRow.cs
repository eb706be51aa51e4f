using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>One car's power in each slot, in milliwatts, laid out to be edited. A row is used for one car after another.</summary>
public sealed class ScheduleRow(int slots)
{
    // Six amperes on one phase. A car that names no minimum still gains nothing from less, so less bridges no pause.
    private const long UsefulPower = 1_380_000;

    /// <summary>More than the steps in power of a row cost, and less than a start.</summary>
    public const int Steps = 20;

    private const int StartCost = 100;
    private const int BelowMinimumCost = 120;
    private const int StepCost = 2;

    private readonly List<Run> _runs = [];

    public long[] Power { get; } = new long[slots];

    public int Car { get; private set; }

    public int Feeder { get; private set; }

    /// <summary>The stay is the slots [First, End).</summary>
    public int First { get; private set; }

    public int End { get; private set; }

    /// <summary>It draws nothing outside the slots [From, To).</summary>
    public int From { get; private set; }

    public int To { get; private set; }

    public long Most { get; private set; }

    public long Least { get; private set; }

    /// <summary>The least power that counts as charging.</summary>
    public long Useful { get; private set; }

    /// <summary>How hard the row is to follow. Lower is better.</summary>
    public int Cost { get; private set; }

    /// <summary>Whether it has one start at most, and keeps to its minimum power.</summary>
    public bool IsSingleRun => Cost < 2 * StartCost;

    public bool IsEdited { get; private set; }

    public void Load(DraftPlan draft, int car)
    {
        Power.AsSpan(From, To - From).Clear();
        var stay = draft.Fleet.Cars[car];
        (Car, Feeder, First, End) = (car, draft.Fleet.FeederOfCar[car], stay.FirstSlot, stay.EndSlot);
        (Most, Least) = (stay.MaxPower.Milliwatts, draft.Fleet.MinPowers[car].Milliwatts);
        Useful = Math.Max(Least, Math.Min(Most, UsefulPower));
        var runs = draft.Runs[car].Span;
        foreach (var run in runs)
        {
            Power.AsSpan(run.FirstSlot, run.EndSlot - run.FirstSlot).Fill(run.Power.Milliwatts);
        }

        (From, To) = runs.IsEmpty ? (0, 0) : (runs[0].FirstSlot, runs[^1].EndSlot);
        (Cost, IsEdited) = (CostOf(Power.AsSpan(From, To - From)), false);
    }

    public void Save(DraftPlan draft)
    {
        if (!IsEdited)
        {
            return;
        }

        _runs.Clear();
        for (var (slot, first) = (From, From); slot < To; slot++)
        {
            if (slot + 1 == To || Power[slot + 1] != Power[slot])
            {
                if (Power[slot] > 0)
                {
                    _runs.Add(new(first, slot + 1, new(Power[slot])));
                }

                first = slot + 1;
            }
        }

        draft.Runs[Car] = _runs.ToArray();
    }

    /// <summary>Takes note that powers in [first, end) were written.</summary>
    public void Edited(int first, int end)
    {
        (first, end) = From == To ? (first, end) : (Math.Min(first, From), Math.Max(end, To));
        var span = Power.AsSpan(first, end - first);
        (From, To) = span.IndexOfAnyExcept(0) is var on and >= 0
            ? (first + on, first + span.LastIndexOfAnyExcept(0) + 1)
            : (0, 0);
        (Cost, IsEdited) = (CostOf(Power.AsSpan(From, To - From)), true);
    }

    /// <summary>Draws less in one slot and more in another, and books that in the feeders below <paramref name="top"/>.</summary>
    public void Move(ResidualCapacity capacity, (int Slot, long Power) from, (int Slot, long Power) to, int top)
    {
        capacity.Draw(Feeder, from.Slot, -from.Power, top);
        capacity.Draw(Feeder, to.Slot, to.Power, top);
        Power[from.Slot] -= from.Power;
        Power[to.Slot] += to.Power;
        Edited(Math.Min(from.Slot, to.Slot), Math.Max(from.Slot, to.Slot) + 1);
    }

    public bool IsOn(int slot) => slot >= First && slot < End && Power[slot] > 0;

    /// <summary>The most that it can draw in a slot.</summary>
    public long MostIn(int slot) => slot >= First && slot < End ? Most : 0;

    public bool Allows(long power) => power == 0 || (power >= Least && power <= Most);

    /// <summary>Draws another power in a slot, and books that.</summary>
    public void Set(ResidualCapacity capacity, int slot, long power)
    {
        capacity.Draw(Feeder, slot, power - Power[slot]);
        Power[slot] = power;
        Edited(slot, slot + 1);
    }

    /// <summary>The cost of these powers, with nothing drawn before or after them.</summary>
    public int CostOf(ReadOnlySpan<long> powers) => CostOf(powers, BelowMinimumCost);

    /// <summary>The cost of their starts and steps alone.</summary>
    public int ShapeCostOf(ReadOnlySpan<long> powers) => CostOf(powers, belowMinimumCost: 0);

    private int CostOf(ReadOnlySpan<long> powers, int belowMinimumCost)
    {
        var (cost, last, hasCharged) = (0, 0L, false);
        foreach (var power in powers)
        {
            if (power == last)
            {
                continue;
            }

            var starts = last == 0 || (power >= Useful && last < Useful && hasCharged);
            cost += power == 0 ? 0 : StepCost + (starts ? StartCost : 0) + (power < Least ? belowMinimumCost : 0);
            (last, hasCharged) = (power, power >= Useful || (hasCharged && power > 0));
        }

        return cost;
    }
}
