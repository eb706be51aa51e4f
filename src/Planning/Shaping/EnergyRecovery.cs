using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>Gives back the energy that cars lost to their minimum power.</summary>
/// <remarks>
/// <para>
/// Priorities are served from the highest down. A car takes free capacity, then the reserve for expected cars, and last
/// preempts neighbours of a lower priority. A car that is preempted is served again with its own priority, which comes
/// later, so the loop ends.
/// </para>
/// <para>
/// A car that lacks energy costs a few passes over the slots, and in each slot a look at its neighbours if it preempts.
/// </para>
/// </remarks>
/// <param name="draft">The plan to add to.</param>
/// <param name="solved">For each car that may be changed, the energy that the engine gave it.</param>
internal sealed class EnergyRecovery(DraftPlan draft, Dictionary<int, Energy> solved)
{
    private readonly Fleet _fleet = draft.Fleet;
    private readonly GreedyFill _fill = new(draft, draft.Fleet.Objective.PriceAt);
    private readonly ScheduleRow _neighbour = new(draft.Fleet.Grid.Count);

    // The cars that are still to be served, by priority. One that has to make way joins them.
    private readonly SortedDictionary<int, SortedSet<int>> _waiting = [];

    public void Run()
    {
        foreach (var car in solved.Keys.Where(car => Lacks(car, MinimumOf(car))))
        {
            Enqueue(car);
        }

        while (_waiting.Count > 0)
        {
            var highest = _waiting.Keys.Max();
            var cars = _waiting[highest];
            _waiting.Remove(highest);

            // First what the fair plan gave each car, so that nobody takes what another is about to need.
            _fill.Raise(cars, FairShareOf);
            if (cars.Any(car => Lacks(car, FairShareOf(car))))
            {
                draft.WithReserveReleased(() => TakeFromLowerRanks(cars));
            }

            _fill.Raise(cars, MinimumOf);
        }
    }

    private Energy MinimumOf(int car) => _fleet.Cars[car].MinEnergy;

    private Energy FairShareOf(int car) => Energy.Min(solved[car], MinimumOf(car));

    private bool Lacks(int car, Energy wanted) => wanted - draft.EnergyOf(car) > Plan.Negligible;

    private void Enqueue(int car)
    {
        var priority = _fleet.Cars[car].Priority;
        _waiting.TryAdd(priority, []);
        _waiting[priority].Add(car);
    }

    private void TakeFromLowerRanks(SortedSet<int> cars)
    {
        _fill.Raise(cars, FairShareOf);
        foreach (var car in cars.Where(car => _fleet.Cars[car].Priority > 0 && Lacks(car, FairShareOf(car))))
        {
            var lower = LowerNeighbours(car);
            var missing = FairShareOf(car) - draft.EnergyOf(car);
            _fill.Add(car, missing, (slot, wanted, least) => Preempt(car, lower, slot, wanted, least));
        }
    }

    /// <summary>The lowest priority first.</summary>
    private int[] LowerNeighbours(int car)
    {
        var first = Math.Max(0, car - Shaper.Neighbours);
        var end = Math.Min(_fleet.Cars.Length, car + Shaper.Neighbours);
        return
        [
            .. Enumerable
                .Range(first, end - first)
                .Where(other =>
                    !_fleet.Cars[other].IsExpected && _fleet.Cars[other].Priority < _fleet.Cars[car].Priority
                )
                .OrderBy(other => _fleet.Cars[other].Priority),
        ];
    }

    private void Preempt(int car, int[] lower, int slot, long wanted, long least)
    {
        var feeder = _fleet.FeederOfCar[car];
        var drawing = Array.FindAll(lower, other => HeldBy(other, slot) > 0);
        wanted = Math.Min(wanted, FreeWithout(drawing, feeder, slot));
        if (wanted < least)
        {
            return;
        }

        foreach (var other in drawing)
        {
            // Only the feeders that both cars load gain by it.
            var shared = _fleet.Tree.Common(feeder, _fleet.FeederOfCar[other]);
            var lacking = wanted - draft.Capacity.Free(shared, slot);
            if (lacking > 0 && MayYield(other, shared, slot))
            {
                Lower(other, slot, lacking);
            }
        }
    }

    /// <summary>What would be free at a feeder if these cars paused, as far as lower limits let them.</summary>
    private long FreeWithout(int[] cars, int feeder, int slot)
    {
        var yielding = Array.FindAll(cars, car =>
            MayYield(car, _fleet.Tree.Common(feeder, _fleet.FeederOfCar[car]), slot)
        );
        foreach (var car in yielding)
        {
            draft.Capacity.Draw(_fleet.FeederOfCar[car], slot, -HeldBy(car, slot), isDrawn: false);
        }

        var free = draft.Capacity.Free(feeder, slot);
        foreach (var car in yielding)
        {
            draft.Capacity.Draw(_fleet.FeederOfCar[car], slot, HeldBy(car, slot), isDrawn: false);
        }

        return free;
    }

    private bool MayYield(int car, int shared, int slot) =>
        draft.Capacity.Surplus(_fleet.FeederOfCar[car], slot, shared) >= HeldBy(car, slot);

    private long HeldBy(int car, int slot) => (draft.Runs[car].PowerIn(slot) + BurstIn(car, slot).Power).Milliwatts;

    private PowerPeriod BurstIn(int car, int slot) =>
        draft.BurstsOf(car).FirstOrDefault(burst => _fleet.Grid.SlotAt(burst.Start) == slot);

    private void Lower(int car, int slot, long milliwatts)
    {
        solved.TryAdd(car, draft.EnergyOf(car));
        Enqueue(car);
        var burst = BurstIn(car, slot);
        if (burst.Power > Power.Zero)
        {
            draft.RemoveBurst(car, burst);
            return;
        }

        _neighbour.Load(draft, car);
        var left = _neighbour.Power[slot] - milliwatts;
        _neighbour.Set(draft.Capacity, slot, _neighbour.Allows(left) ? left : 0);
        _neighbour.Save(draft);
    }
}
