using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>Takes back changes of schedule that gain nothing.</summary>
/// <remarks>
/// <para>
/// The engine keeps an optimum as it is. A plan that heeds minimum powers is not quite its optimum, though, and would
/// be improved and repaired anew each time. So the schedules that were sent are tried again: those of all changed cars
/// together, then feeder by feeder, then car by car. They stay unless the new ones are better by the rules of a plan,
/// in their order. Every change is then a gain, so a plan cannot oscillate.
/// </para>
/// <para>
/// Only changed cars are tried, each at most three times, or six where capacity is reserved for expected cars.
/// </para>
/// </remarks>
internal sealed class Hysteresis(DraftPlan draft, Schedule[] schedules)
{
    // With a minimum power or a cost per start, a saving of less than this share of its bill is not worth a new
    // schedule.
    private const double SmallSaving = 0.01;

    private readonly Fleet _fleet = draft.Fleet;
    private readonly ObjectiveFunction _objective = draft.Fleet.Objective;

    // The energy of the engine's cars in each slot. It is kept only where there is a position to compare it with.
    private readonly Energy[] _profile = new Energy[draft.Fleet.Objective.HasPosition ? draft.Fleet.Grid.Count : 0];

    public void Restore()
    {
        ScheduleChange[] changes = [.. Enumerable.Range(0, schedules.Length).Select(ChangeOf).OfType<ScheduleChange>()];
        if (changes.Length == 0)
        {
            return;
        }

        for (var car = 0; car < schedules.Length && _objective.HasPosition; car++)
        {
            _fleet.Grid.AddEnergy(schedules[car], _profile);
            _fleet.Grid.AddEnergy(_fleet.Ends[car], _profile, sign: -1);
        }

        if (_fleet.HasExpected)
        {
            draft.WithReserveReleased(() => Restore(changes, group => MayStayInReserve(group) && TryRestore(group)));
            changes = Array.FindAll(changes, change => ReferenceEquals(schedules[change.Car], change.New));
        }

        Restore(changes, TryRestore);
    }

    private static void Restore(ScheduleChange[] changes, Func<ScheduleChange[], bool> tryRestore)
    {
        if (changes.Length == 0 || tryRestore(changes))
        {
            return;
        }

        foreach (var feeder in changes.GroupBy(change => change.Feeder).Select(group => group.ToArray()))
        {
            if (!tryRestore(feeder) && feeder.Length > 1)
            {
                Array.ForEach(feeder, change => tryRestore([change]));
            }
        }
    }

    /// <summary>
    /// Capacity is reserved so that cars take dearer hours while they still can. A move that costs nothing, or only
    /// delays a car, can wait until the expected car has come.
    /// </summary>
    private bool MayStayInReserve(ScheduleChange[] changes) =>
        changes.Sum(change => change.ExtraCost + change.Tolerated) >= 0 || Array.TrueForAll(changes, IsOnlyDelayed);

    /// <summary>Whether a change at no time gives the car more than it would have had by then.</summary>
    private bool IsOnlyDelayed(ScheduleChange change)
    {
        var times = change
            .New.Periods.Select(period => period.End)
            .Concat(change.Sent.Periods.Select(period => period.Start));
        return times.All(time => EnergyBy(change.New, time) <= EnergyBy(change.Sent, time) + Plan.Negligible);

        static Energy EnergyBy(Schedule schedule, DateTimeOffset time) =>
            schedule.EnergyBetween(DateTimeOffset.MinValue, time);
    }

    /// <summary>
    /// The energy that is missing, and more the smaller the share. Its sum is least when a shortfall is shared fairly.
    /// </summary>
    private static double ShortfallPenalty(Session session, Schedule schedule)
    {
        var missing = (session.MinEnergy - schedule.Energy).KilowattHours;
        return missing <= 0 ? 0 : missing + (missing * missing / (session.Received + session.MinEnergy).KilowattHours);
    }

    /// <summary>Null unless the car has a new schedule, and could still follow the one that was sent.</summary>
    private ScheduleChange? ChangeOf(int car)
    {
        var now = schedules[car];
        if (_fleet.Previous[car] is not { } previous || ReferenceEquals(previous, now))
        {
            return null;
        }

        var session = _fleet.SessionOf(car);
        var sent = previous.Between(_fleet.Grid.Start(0), DateTimeOffset.MaxValue);
        var suits =
            sent.Energy <= session.MaxEnergy
            && sent.IsWithin(session.Arrival, session.Departure, session.MinPower, session.MaxPower);
        if (!suits)
        {
            return null;
        }

        var isHeuristic = session.MinPower > Power.Zero || _objective.CountsStarts;
        var toleratedKwh = isHeuristic ? SmallSaving * now.Energy.KilowattHours : Plan.Negligible.KilowattHours;
        var tolerated = _objective.TypicalPrice * toleratedKwh;
        var extraCost = _objective.Bill(car, sent) - _objective.Bill(car, now);
        var extraPenalty = ShortfallPenalty(session, sent) - ShortfallPenalty(session, now);
        return new(car, _fleet.FeederOfCar[car], sent, now, extraPenalty, extraCost, tolerated);
    }

    /// <summary>Puts back all of some sent schedules but those that must make way, or else none.</summary>
    private bool TryRestore(ScheduleChange[] changes)
    {
        var coveredBefore = draft.Capacity.DeficitCovered;
        var deviationBefore = _objective.Deviation(_profile);
        List<ScheduleChange> restored = [.. changes];
        restored.ForEach(BookSent);

        // Repairing overloads is the costly part, and is not tried on schedules that lose already, as all do after new
        // prices.
        if (IsNoLoss(restored, coveredBefore, deviationBefore))
        {
            OverloadRepair.Clear(draft.Capacity, restored, BookNew);
            if (IsNoLoss(restored, coveredBefore, deviationBefore))
            {
                restored.ForEach(change => schedules[change.Car] = _fleet.Previous[change.Car] ?? change.Sent);
                return true;
            }
        }

        restored.ForEach(BookNew);
        return false;
    }

    /// <summary>
    /// Whether the sent schedules, which are booked now, are as good as the new ones. The first rule on which they
    /// differ by more than rounding decides: lower limits, each priority's energy, the position, and last the cost.
    /// </summary>
    private bool IsNoLoss(List<ScheduleChange> restored, Energy coveredBefore, Energy deviationBefore)
    {
        var lowerLimitLoss = (coveredBefore - draft.Capacity.DeficitCovered).KilowattHours;
        if (IsSignificant(lowerLimitLoss, restored.Count))
        {
            return lowerLimitLoss <= 0;
        }

        var byPriority = restored.GroupBy(change => _fleet.Cars[change.Car].Priority);
        foreach (var peers in byPriority.OrderByDescending(peers => peers.Key))
        {
            var energyLoss = peers.Sum(change => change.ExtraPenalty);
            if (IsSignificant(energyLoss, peers.Count()))
            {
                return energyLoss <= 0;
            }
        }

        var positionLoss = (_objective.Deviation(_profile) - deviationBefore).KilowattHours;
        if (IsSignificant(positionLoss, restored.Count))
        {
            return positionLoss <= 0;
        }

        return restored.Sum(change => change.ExtraCost - change.Tolerated) <= 0;
    }

    private static bool IsSignificant(double kwh, int cars) => Math.Abs(kwh) > cars * Plan.Negligible.KilowattHours;

    private void BookSent(ScheduleChange change) => Swap(change, change.New, change.Sent);

    private void BookNew(ScheduleChange change) => Swap(change, change.Sent, change.New);

    private void Swap(ScheduleChange change, Schedule booked, Schedule instead)
    {
        draft.Capacity.Book(change.Feeder, booked, sign: -1);
        draft.Capacity.Book(change.Feeder, instead);
        if (_objective.HasPosition)
        {
            _fleet.Grid.AddEnergy(booked, _profile, sign: -1);
            _fleet.Grid.AddEnergy(instead, _profile);
        }
    }
}
