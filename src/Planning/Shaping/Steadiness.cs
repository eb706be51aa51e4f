using Aggregator.Flexibility;

namespace Aggregator.Planning.Shaping;

/// <summary>
/// Takes back changes that gain nothing. The engine keeps an optimum as it is, but a plan that heeds minimum powers is
/// not quite its optimum, and would be improved and mended anew each time. So the schedules that were sent are tried again:
/// those of all changed cars together, then feeder by feeder, then car by car.
/// </summary>
internal sealed class Steadiness(Draft draft, Schedule[] schedules)
{
    // For a car with a minimum power, a saving of less than this share of its bill is not worth a new schedule.
    private const double SmallSaving = 0.01;

    private readonly Fleet _fleet = draft.Fleet;
    private readonly double _meanPrice = draft.Fleet.Prices.Average(Math.Abs);

    public void Restore(int[] changed)
    {
        // Cost says nothing about these aims.
        if (_fleet.Input is not { Objective: Objective.Cost, Position.Count: 0 } || draft.Room.HasLowerLimits)
        {
            return;
        }

        Change[] changes = [.. changed.Select(ChangeOf).OfType<Change>()];
        if (changes.Length == 0 || TryRestore(changes))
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

    /// <summary>Null unless the schedule that was sent still suits the car.</summary>
    private Change? ChangeOf(int car)
    {
        var (session, now) = (_fleet.SessionOf(car), schedules[car]);
        if (session.Previous is not { } previous || ReferenceEquals(previous, now))
        {
            return null;
        }

        var sent = previous.Between(_fleet.Grid.Start(0), DateTimeOffset.MaxValue);
        var served = Energy.Min(now.Energy, session.MinEnergy);
        var hasMinimum = session.MinPower > Power.Zero;

        // Scarce room is handed round a slot at a time, so a share can be only that fair.
        var mayLose = hasMinimum && served + Plan.Negligible < session.MinEnergy ? session.MinPower * Times.QuarterHour : Plan.Negligible;
        var suits = sent.Energy + mayLose >= served && sent.Energy <= session.MaxEnergy && sent.Periods.All(period =>
            period.Start >= session.Arrival && period.End <= session.Departure && period.Power >= session.MinPower && period.Power <= session.MaxPower);
        if (!suits)
        {
            return null;
        }

        var extraEnergy = Energy.Min(sent.Energy, session.MinEnergy) - served;
        var tolerated = _meanPrice * (hasMinimum ? SmallSaving * served.KilowattHours : Plan.Negligible.KilowattHours);
        return new(car, _fleet.FeederOfCar[car], sent, Cost(sent) - Cost(now) - tolerated, extraEnergy + Plan.Negligible);
    }

    private bool TryRestore(Change[] changes)
    {
        var energy = changes.Aggregate(Energy.Zero, (sum, change) => sum + change.ExtraEnergy);
        var servesMore = energy.Millijoules > 2 * changes.Length * Plan.Negligible.Millijoules;
        if (energy < Energy.Zero || (!servesMore && changes.Sum(change => change.ExtraCost) > 0))
        {
            return false;
        }

        Array.ForEach(changes, change => draft.Room.Book(change.Feeder, schedules[change.Car], -1));
        if (changes.Count(change => draft.Room.Book(change.Feeder, change.Sent)) == changes.Length)
        {
            Array.ForEach(changes, change => schedules[change.Car] = _fleet.SessionOf(change.Car).Previous ?? change.Sent);
            return true;
        }

        Array.ForEach(changes, change => draft.Room.Book(change.Feeder, change.Sent, -1));
        Array.ForEach(changes, change => draft.Room.Book(change.Feeder, schedules[change.Car]));
        return false;
    }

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

    /// <summary>What going back to the schedule that was sent would add in cost and in needed energy, tolerances included.</summary>
    private sealed record Change(int Car, int Feeder, Schedule Sent, double ExtraCost, Energy ExtraEnergy);
}
