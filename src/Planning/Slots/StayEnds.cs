using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning;

/// <summary>
/// Serves the ends of a stay that lie between slot edges. The engine sees only the whole slots of a stay. A car that
/// cannot do without its ends gets them first, and holds that power in the feeders for the whole slot, unless a car of
/// a higher priority would go short for it.
/// </summary>
internal static class StayEnds
{
    /// <summary>
    /// The cars whose ends hold capacity at a bottleneck while a short car of a higher priority could draw more there.
    /// </summary>
    public static HashSet<int> InTheWay(Fleet fleet, Allocation solved)
    {
        var hasEnds = solved.Shortfalls.Count > 0 && Array.Exists(fleet.Ends, ends => !ends.Periods.IsEmpty);
        if (!hasEnds)
        {
            return [];
        }

        Dictionary<(int Feeder, int Slot), int> highestWaiting = [];
        foreach (var (index, _, bottleneck) in solved.Shortfalls)
        {
            var car = fleet.Cars[index];
            if (bottleneck is not null && car is { IsExpected: false, Priority: > 0 })
            {
                var feeder = fleet.Tree.IndexOf(bottleneck.Name);
                foreach (var slot in car.SlotsBelowFullPower(solved.Schedules[index]))
                {
                    var highest = highestWaiting.GetValueOrDefault((feeder, slot));
                    highestWaiting[(feeder, slot)] = Math.Max(car.Priority, highest);
                }
            }
        }

        return highestWaiting.Count == 0 ? [] : [.. Enumerable.Range(0, fleet.Cars.Length).Where(IsInTheWay)];

        bool IsInTheWay(int car)
        {
            var slots = fleet.Ends[car].Periods.Select(period => fleet.Grid.SlotAt(period.Start));
            for (var feeder = fleet.FeederOfCar[car]; feeder != FeederTree.None; feeder = fleet.Tree.Parents[feeder])
            {
                if (slots.Any(slot => highestWaiting.GetValueOrDefault((feeder, slot)) > fleet.Cars[car].Priority))
                {
                    return true;
                }
            }

            return false;
        }
    }

    /// <summary>
    /// Plans and books what a car draws before its first whole slot and after its last. What was sent stays if it still
    /// fits and serves the need.
    /// </summary>
    public static Schedule Book(Session session, Car car, int feeder, SlotGrid grid, ResidualCapacity capacity)
    {
        var arrival = Times.Max(session.Arrival.Ceiling(Times.Second), grid.Start(0));
        var departure = Times.Min(session.Departure.Floor(Times.Second), grid.Start(grid.Count));
        var bodyStart = Times.Min(grid.Start(car.FirstSlot), departure);
        var bodyEnd = Times.Min(grid.Start(car.EndSlot), departure);
        if (session.IsExpected || (arrival >= bodyStart && departure <= bodyEnd))
        {
            return Schedule.Empty;
        }

        var body = session.MaxPower * (bodyEnd - bodyStart);
        var head = BookEnd(arrival, bodyStart, Energy.Zero);
        var tail = BookEnd(bodyEnd, departure, head.Energy);
        return head.Periods.IsEmpty ? tail : Schedule.Of([.. head.Periods, .. tail.Periods]);

        Schedule BookEnd(DateTimeOffset start, DateTimeOffset end, Energy given)
        {
            if (end <= start)
            {
                return Schedule.Empty;
            }

            var most = Power.Min(session.MaxPower, new(capacity.Free(feeder, grid.SlotAt(start))));
            var sent = session.Previous?.Between(start, end) ?? Schedule.Empty;
            var serves = given + sent.Energy + body + Plan.Negligible >= session.MinEnergy;
            var fits =
                given + sent.Energy <= session.MaxEnergy
                && (sent.Periods.IsEmpty || sent.IsWithin(start, end, session.MinPower, most));
            var piece = (serves, fits) switch
            {
                (true, true) => sent,
                (true, false) when given + body >= session.MinEnergy => Schedule.Empty,
                _ => Schedule.Of(Burst.Of(session.MinEnergy - given, session.MinPower, most, start, end)),
            };
            capacity.Book(feeder, piece);
            return piece;
        }
    }
}
