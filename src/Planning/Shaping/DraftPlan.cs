using System.Runtime.InteropServices;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>A plan between the engine and the chargers: each car's runs, and the capacity that they leave.</summary>
public sealed class DraftPlan
{
    private readonly Dictionary<int, List<PowerPeriod>> _bursts = [];
    private ResidualCapacity? _besideExpected;

    public DraftPlan(Fleet fleet, IReadOnlyList<ReadOnlyMemory<Run>> runs)
    {
        Fleet = fleet;
        Runs = [.. runs];
        Capacity = fleet.Capacity.Copy();
        Capacity.BookAll(fleet.FirstCars, Runs);
    }

    public Fleet Fleet { get; }

    public ReadOnlyMemory<Run>[] Runs { get; }

    public ResidualCapacity Capacity { get; }

    /// <summary>
    /// What a car draws in part of a slot in which it has no run. It holds that power for the whole slot.
    /// </summary>
    public IReadOnlyList<PowerPeriod> BurstsOf(int car) =>
        _bursts.TryGetValue(car, out var bursts) ? bursts : Array.Empty<PowerPeriod>();

    public void AddBurst(int car, int slot, PowerPeriod burst)
    {
        if (burst.Power > Power.Zero)
        {
            ref var bursts = ref CollectionsMarshal.GetValueRefOrAddDefault(_bursts, car, out _);
            bursts ??= [];
            bursts.Add(burst);
            Capacity.Draw(Fleet.FeederOfCar[car], slot, burst.Power.Milliwatts);
        }
    }

    /// <summary>Takes back a car's burst, with the capacity that it holds.</summary>
    public void RemoveBurst(int car, PowerPeriod burst)
    {
        _bursts[car].Remove(burst);
        Capacity.Draw(Fleet.FeederOfCar[car], Fleet.Grid.SlotAt(burst.Start), -burst.Power.Milliwatts);
    }

    /// <summary>
    /// Runs a step to which the capacity reserved for expected cars counts as free. They get no setpoint, so no limit
    /// is passed where a real car takes it.
    /// </summary>
    public void WithReserveReleased(Action step)
    {
        if (!Fleet.HasExpected)
        {
            step();
            return;
        }

        _besideExpected ??= CapacityBesideExpected();
        Capacity.AddDifference(Fleet.Capacity, _besideExpected, sign: 1);
        step();
        Capacity.AddDifference(Fleet.Capacity, _besideExpected, sign: -1);
    }

    /// <summary>The energy of a car's runs and bursts.</summary>
    public Energy EnergyOf(int car)
    {
        var energy = BurstsOf(car).Aggregate(Energy.Zero, (sum, burst) => sum + burst.Energy);
        foreach (var run in Runs[car].Span)
        {
            energy += Fleet.Grid.PeriodOf(run).Energy;
        }

        return energy;
    }

    /// <summary>All that each car draws. Where that is what it was sent, the result is that very object.</summary>
    public Schedule[] Schedules()
    {
        var schedules = new Schedule[Runs.Length];
        ParallelLoop.ForRanges(schedules.Length, 20, (first, end) =>
        {
            List<PowerPeriod> buffer = [];
            for (var car = first; car < end; car++)
            {
                schedules[car] = ScheduleOf(car, buffer);
            }
        });
        return schedules;
    }

    public Schedule ScheduleOf(int car) => ScheduleOf(car, []);

    private ResidualCapacity CapacityBesideExpected()
    {
        var capacity = Fleet.Capacity.Copy();
        capacity.BookAll(Fleet.FirstCars, [.. Runs.Select((runs, car) => Fleet.Cars[car].IsExpected ? runs : default)]);
        return capacity;
    }

    private Schedule ScheduleOf(int car, List<PowerPeriod> buffer)
    {
        buffer.Clear();
        foreach (var run in Runs[car].Span)
        {
            buffer.Add(Fleet.Grid.PeriodOf(run));
        }

        if (!Fleet.Ends[car].Periods.IsEmpty || _bursts.ContainsKey(car))
        {
            buffer.AddRange(Fleet.Ends[car].Periods.Concat(BurstsOf(car)));
            buffer.Sort((one, other) => one.Start.CompareTo(other.Start));
        }

        var previous = Fleet.Previous[car];
        var periods = CollectionsMarshal.AsSpan(buffer);
        return previous is not null && previous.IsFrom(Fleet.Grid.Start(0), periods) ? previous : Schedule.Of(periods);
    }
}
