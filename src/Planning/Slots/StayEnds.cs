using Aggregator.Flexibility;

namespace Aggregator.Planning;

/// <summary>
/// Serves the ends of a stay that lie between slot edges. The engine sees only the whole slots of a stay. A car that cannot
/// do without its ends gets them first, and holds that power in the feeders for the whole slot.
/// </summary>
internal static class StayEnds
{
    public static Schedule Book(Session session, Car car, int feeder, SlotGrid grid, Room room)
    {
        var arrival = Times.Max(session.Arrival.Ceiling(Times.Second), grid.Start(0));
        var departure = Times.Min(session.Departure.Floor(Times.Second), grid.Start(grid.Count));
        var (bodyStart, bodyEnd) = (Times.Min(grid.Start(car.FirstSlot), departure), Times.Min(grid.Start(car.EndSlot), departure));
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

            var most = Power.Min(session.MaxPower, new(room.Free(feeder, grid.SlotAt(start))));
            var sent = session.Previous?.Between(start, end) ?? Schedule.Empty;
            var serves = given + sent.Energy + body + Plan.Negligible >= session.MinEnergy;
            var fits = given + sent.Energy <= session.MaxEnergy && (sent.Periods.IsEmpty || sent.IsWithin(start, end, session.MinPower, most));
            var piece = (serves, fits) switch
            {
                (true, true) => sent,
                (true, false) when given + body >= session.MinEnergy => Schedule.Empty,
                _ => Schedule.Of(Burst.Of(session.MinEnergy - given, session.MinPower, most, start, end)),
            };
            room.Book(feeder, piece);
            return piece;
        }
    }
}
