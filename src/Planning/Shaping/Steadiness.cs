using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>
/// Takes back changes that gain nothing. The engine keeps an optimum as it is, but a plan that heeds minimum powers is
/// not quite its optimum, and would be improved and mended anew each time. So the schedules that were sent are tried again:
/// those of all changed cars together, then feeder by feeder, then car by car. They stay unless the new ones are better by
/// the aims of a plan, in their order. Every change is then a gain, so a plan cannot swing to and fro.
/// </summary>
internal sealed class Steadiness(Draft draft, Schedule[] schedules, IReadOnlyList<Target> targets)
{
    // For a car with a minimum power, a saving of less than this share of its bill is not worth a new schedule.
    private const double SmallSaving = 0.01;

    private readonly Fleet _fleet = draft.Fleet;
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

        if (TryRestore(changes))
        {
            return;
        }

        foreach (var feeder in changes.GroupBy(change => change.Feeder).Select(group => group.ToArray()))
        {
            if (!TryRestore(feeder) && feeder.Length > 1)
            {
                Array.ForEach(feeder, change => TryRestore([change]));
            }
        }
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
        var suits = sent.Energy <= session.MaxEnergy && sent.IsWithin(session.Arrival, session.Departure, session.MinPower, session.MaxPower);
        var tolerated = _meanPrice * (session.MinPower > Power.Zero ? SmallSaving * now.Energy.KilowattHours : Plan.Negligible.KilowattHours);
        return suits ? new(car, _fleet.FeederOfCar[car], sent, now, Hardship(session, sent) - Hardship(session, now), Cost(sent) - Cost(now) - tolerated) : null;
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
            double[] lossesKwh = [(repaid - draft.Room.Repaid).KilowattHours, restored.Sum(change => change.ExtraHardship), (Deviation() - deviation).KilowattHours];
            return lossesKwh.FirstOrDefault(loss => Math.Abs(loss) > restored.Count * Plan.Negligible.KilowattHours, restored.Sum(change => change.ExtraCost)) <= 0;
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

    private double Cost(Schedule schedule)
    {
        var cost = 0.0;
        foreach (var period in schedule.Periods)
        {
            for (var (slot, end) = (_fleet.Grid.SlotAt(period.Start), _fleet.Grid.SlotFrom(period.End)); slot < end; slot++)
            {
                cost += _fleet.Prices[slot] * period.Power.Kilowatts * _fleet.Grid.Overlap(period.Start, period.End, slot).TotalHours;
            }
        }

        return cost;
    }
}
