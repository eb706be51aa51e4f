using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>
/// Takes back changes that gain nothing. The engine keeps an optimum as it is, but a plan that heeds minimum powers is
/// not quite its optimum, and would be improved and mended anew each time. So the schedules that were sent are tried again:
/// those of all changed cars together, then feeder by feeder, then car by car. They stay unless the new ones are better by
/// the aims of a plan, in their order. Every change is then a gain, so a plan cannot swing to and fro.
/// </summary>
public sealed class Steadiness(Draft draft, Schedule[] schedules, IReadOnlyList<Target> targets)
{
    // With a minimum power or a cost per start, a saving of less than this share of its bill is not worth a new schedule.
    private const double SmallSaving = 0.01;

    private readonly Fleet _fleet = draft.Fleet;
    private readonly Bills _bills = new(draft.Fleet);
    private readonly double _meanPrice = draft.Fleet.Prices.Average(Math.Abs);

    // The energy of the engine's cars in each slot. It is kept only where there is a position to compare it with.
    private readonly Energy[] _profile = new Energy[targets.Count == 0 ? 0 : draft.Fleet.Grid.Count];

    public void Restore()
    {
        Change[] changes = [.. Enumerable.Range(0, schedules.Length).Select(ChangeOf).OfType<Change>()];
        if (changes.Length == 0)
        {
            return;
        }

        for (var car = 0; car < schedules.Length && targets.Count > 0; car++)
        {
            _fleet.Grid.AddEnergy(schedules[car], _profile);
            _fleet.Grid.AddEnergy(_fleet.Ends[car], _profile, sign: -1);
        }

        if (_fleet.HasExpected)
        {
            draft.WithHeldRoomFree(() => Restore(changes, group => MayStayInHeldRoom(group) && TryRestore(group)));
            changes = Array.FindAll(changes, change => ReferenceEquals(schedules[change.Car], change.New));
        }

        Restore(changes, TryRestore);
    }

    private static void Restore(Change[] changes, Func<Change[], bool> tryRestore)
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
    /// Room is held so that cars take dearer hours while they still can. A move that costs nothing, or only delays a car,
    /// can wait until the expected car has come.
    /// </summary>
    private bool MayStayInHeldRoom(Change[] changes) =>
        changes.Sum(change => change.ExtraCost + change.Tolerated) >= 0 || Array.TrueForAll(changes, IsOnlyDelayed);

    /// <summary>Whether a change at no time gives the car more than it would have had by then.</summary>
    private bool IsOnlyDelayed(Change change)
    {
        var times = change
            .New.Periods.Select(period => period.End)
            .Concat(change.Sent.Periods.Select(period => period.Start));
        return times.All(time => EnergyBy(change.New, time) <= EnergyBy(change.Sent, time) + Plan.Negligible);

        static Energy EnergyBy(Schedule schedule, DateTimeOffset time) =>
            schedule.EnergyBetween(DateTimeOffset.MinValue, time);
    }

    /// <summary>The energy that is missing, and more the smaller the share. Its sum is least when a shortfall is shared fairly.</summary>
    private static double Hardship(Session session, Schedule schedule)
    {
        var missing = (session.MinEnergy - schedule.Energy).KilowattHours;
        return missing <= 0 ? 0 : missing + (missing * missing / (session.Received + session.MinEnergy).KilowattHours);
    }

    /// <summary>Null unless the car has a new schedule, and could still follow the one that was sent.</summary>
    private Change? ChangeOf(int car)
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

        var isHeuristic = session.MinPower > Power.Zero || _bills.PerStart > 0;
        var tolerated =
            _meanPrice * (isHeuristic ? SmallSaving * now.Energy.KilowattHours : Plan.Negligible.KilowattHours);
        var extraHardship = Hardship(session, sent) - Hardship(session, now);
        return new(
            car,
            _fleet.FeederOfCar[car],
            sent,
            now,
            extraHardship,
            _bills.Of(car, sent) - _bills.Of(car, now),
            tolerated
        );
    }

    /// <summary>Puts back all of some sent schedules but those that must make way, or else none.</summary>
    private bool TryRestore(Change[] changes)
    {
        var (repaid, deviation) = (draft.Room.Repaid, Deviation());
        List<Change> restored = [.. changes];
        restored.ForEach(change => Swap(change, change.New, change.Sent));

        // Making way is the costly part, and is not tried on schedules that lose already, as all do after new prices.
        if (IsNoLoss())
        {
            MakingWay.Clear(draft.Room, restored, change => Swap(change, change.Sent, change.New));
            if (IsNoLoss())
            {
                restored.ForEach(change => schedules[change.Car] = _fleet.Previous[change.Car] ?? change.Sent);
                return true;
            }
        }

        restored.ForEach(change => Swap(change, change.Sent, change.New));
        return false;

        bool IsNoLoss()
        {
            var hardships = restored
                .GroupBy(change => _fleet.Cars[change.Car].Priority)
                .OrderByDescending(peers => peers.Key)
                .Select(peers => (Kwh: peers.Sum(change => change.ExtraHardship), Cars: peers.Count()));
            (double Kwh, int Cars)[] losses =
            [
                ((repaid - draft.Room.Repaid).KilowattHours, restored.Count),
                .. hardships,
                ((Deviation() - deviation).KilowattHours, restored.Count),
            ];
            var felt = losses.Where(loss => Math.Abs(loss.Kwh) > loss.Cars * Plan.Negligible.KilowattHours);
            return felt.Select(loss => loss.Kwh)
                    .FirstOrDefault(restored.Sum(change => change.ExtraCost - change.Tolerated)) <= 0;
        }
    }

    private void Swap(Change change, Schedule booked, Schedule instead)
    {
        draft.Room.Book(change.Feeder, booked, sign: -1);
        draft.Room.Book(change.Feeder, instead);
        if (targets.Count > 0)
        {
            _fleet.Grid.AddEnergy(booked, _profile, sign: -1);
            _fleet.Grid.AddEnergy(instead, _profile);
        }
    }

    private Energy Deviation() => Positions.Deviation(targets, _profile);
}
