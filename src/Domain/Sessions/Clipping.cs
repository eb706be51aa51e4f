using Aggregator.Flexibility;

namespace Aggregator.Domain;

public static class Clipping
{
    /// <summary>
    /// The part of a stay that lies in [start, end), with its share of the energy, or null if none does.
    /// </summary>
    public static Session? To(Session session, DateTimeOffset start, DateTimeOffset end)
    {
        if (session.Arrival >= start && session.Departure <= end)
        {
            return session;
        }

        var arrival = Times.Max(session.Arrival, start);
        var departure = Times.Min(session.Departure, end);
        if (departure <= arrival)
        {
            return null;
        }

        var share = (departure - arrival) / (session.Departure - session.Arrival);
        return session with
        {
            Arrival = arrival,
            Departure = departure,
            MinEnergy = new Energy((long)(session.MinEnergy.Millijoules * share)),
            MaxEnergy = new Energy((long)(session.MaxEnergy.Millijoules * share)),
        };
    }
}
