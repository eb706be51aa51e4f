using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>Some milliwatts in a slot.</summary>
public readonly record struct SlotPower(int Slot, long Power);

/// <summary>
/// One car's power in each slot, in milliwatts, laid out to be edited. A row is used for one car after another.
/// </summary>
public sealed class ScheduleRow(int slots)
{
    // Six amperes on one phase. A car that names no minimum still gains nothing from less, so less bridges no pause.
    private const long UsefulPower = 1_380_000;

    /// <summary>More roughness than the steps in power of a row have, and less than one start.</summary>
    public const int FewSteps = 20;

    // The weights of the roughness, which is no money and only ranks schedules that cost the same.
    private const int StartWeight = 100;
    private const int BelowMinimumWeight = 120;
    private const int StepWeight = 2;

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

    /// <summary>The maximum power.</summary>
    public long Most { get; private set; }

    /// <summary>The minimum power.</summary>
    public long Least { get; private set; }

    /// <summary>The least power that counts as charging.</summary>
    public long Useful { get; private set; }

    /// <summary>
    /// How hard the row is to follow, by its starts, its steps and its slots below the minimum power. Lower is better.
    /// </summary>
    public int Roughness { get; private set; }

    /// <summary>Whether it has one start at most, and keeps to its minimum power.</summary>
    public bool IsSingleRun => Roughness < 2 * StartWeight;

    public bool IsEdited { get; private set; }

    public void Load(DraftPlan draft, int car)
    {
        Power.AsSpan(From, To - From).Clear();
        var stay = draft.Fleet.Cars[car];
        Car = car;
        Feeder = draft.Fleet.FeederOfCar[car];
        First = stay.FirstSlot;
        End = stay.EndSlot;
        Most = stay.MaxPower.Milliwatts;
        Least = draft.Fleet.MinPowers[car].Milliwatts;
        Useful = Math.Max(Least, Math.Min(Most, UsefulPower));
        var runs = draft.Runs[car].Span;
        foreach (var run in runs)
        {
            Power.AsSpan(run.FirstSlot, run.EndSlot - run.FirstSlot).Fill(run.Power.Milliwatts);
        }

        From = runs.IsEmpty ? 0 : runs[0].FirstSlot;
        To = runs.IsEmpty ? 0 : runs[^1].EndSlot;
        Roughness = RoughnessOf(Power.AsSpan(From, To - From));
        IsEdited = false;
    }

    public void Save(DraftPlan draft)
    {
        if (!IsEdited)
        {
            return;
        }

        _runs.Clear();
        var first = From;
        for (var slot = From; slot < To; slot++)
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
        if (From != To)
        {
            first = Math.Min(first, From);
            end = Math.Max(end, To);
        }

        var span = Power.AsSpan(first, end - first);
        var firstOn = span.IndexOfAnyExcept(0);
        From = firstOn < 0 ? 0 : first + firstOn;
        To = firstOn < 0 ? 0 : first + span.LastIndexOfAnyExcept(0) + 1;
        Roughness = RoughnessOf(Power.AsSpan(From, To - From));
        IsEdited = true;
    }

    /// <summary>
    /// Draws less in one slot and more in another, and books that in the feeders below <paramref name="top"/>.
    /// </summary>
    public void Move(ResidualCapacity capacity, SlotPower from, SlotPower to, int top)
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

    /// <summary>The roughness of these powers, with nothing drawn before or after them.</summary>
    public int RoughnessOf(ReadOnlySpan<long> powers) => RoughnessOf(powers, BelowMinimumWeight);

    /// <summary>The roughness of their starts and steps alone.</summary>
    public int ShapeRoughnessOf(ReadOnlySpan<long> powers) => RoughnessOf(powers, belowMinimumWeight: 0);

    private int RoughnessOf(ReadOnlySpan<long> powers, int belowMinimumWeight)
    {
        var roughness = 0;
        var last = 0L;
        var hasCharged = false;
        foreach (var power in powers)
        {
            if (power == last)
            {
                continue;
            }

            var starts = last == 0 || (power >= Useful && last < Useful && hasCharged);
            if (power != 0)
            {
                roughness += StepWeight + (starts ? StartWeight : 0) + (power < Least ? belowMinimumWeight : 0);
            }

            last = power;
            hasCharged = power >= Useful || (hasCharged && power > 0);
        }

        return roughness;
    }
}
