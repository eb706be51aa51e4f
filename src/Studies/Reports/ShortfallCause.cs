using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Studies.Reports;

/// <summary>Why a session is short, by the names that shortfalls.csv uses.</summary>
internal static class ShortfallCause
{
    public const string Feeder = "feeder";
    public const string Stay = "stay";

    /// <summary>There was room and time, but the car was not offered it.</summary>
    public const string Waited = "waited";

    private static readonly Energy Rounding = Energy.FromKilowattHours(0.01);

    public static string Of(Session session, Shortfall shortfall)
    {
        if (shortfall.BottleneckFeederId is not null)
        {
            return Feeder;
        }

        var inReach = session.MinEnergy.Within(session.MaxPower, session.Departure - session.Arrival);
        var received = session.MinEnergy - shortfall.Missing;
        return inReach - received > Rounding ? Waited : Stay;
    }
}
