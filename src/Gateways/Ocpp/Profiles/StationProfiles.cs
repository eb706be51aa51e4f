using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Connections;

namespace Aggregator.Gateways.Ocpp.Profiles;

/// <summary>The profiles that a charger should hold now. <see cref="ProfileSender"/> gets them there.</summary>
internal sealed class StationProfiles(
    StationView view,
    Capabilities capabilities,
    OcppSettings settings,
    DateTimeOffset now
)
{
    /// <summary>The <c>TxDefaultProfile</c>, which holds a new car until its first setpoint.</summary>
    public ChargingProfile Default()
    {
        // The plan keeps the fallback free only at an idle charger, so a busy station's other connectors get none of
        // it.
        var connectors = view.Station.Connectors;
        var isBusyStation = connectors > 1 && view.Sessions.Count > 0;
        var power = isBusyStation ? Power.Zero : new(view.Charger.Fallback.Milliwatts / connectors);
        return ProfileBuilder.Constant(ProfilePurpose.Default, FormatFor(null), power, now);
    }

    /// <summary>The rating, as a backstop for a station with several connectors.</summary>
    public ChargingProfile StationMaximum() =>
        ProfileBuilder.Constant(ProfilePurpose.StationMaximum, FormatFor(null), view.Charger.MaxPower, now);

    /// <summary>The <c>TxProfile</c> of a session, or null where it has no setpoint to send.</summary>
    public ChargingProfile? ForTransaction(StationSession session)
    {
        if (session.Setpoint is not { } setpoint || session.Transaction.Connector is not { } connector)
        {
            return null;
        }

        // A revision that was reported as refused is counted as not in force, so it must never reach the charger again.
        if (setpoint.Revision <= session.RefusedRevision)
        {
            return null;
        }

        var defaultIsZero = view.Station.DefaultLimit == Power.Zero;
        var profile = ProfileBuilder.ForTransaction(setpoint.Periods, FormatFor(session), defaultIsZero, now);
        return profile with { Connector = connector, TransactionId = session.Transaction.TransactionId };
    }

    private ProfileFormat FormatFor(StationSession? session)
    {
        var supply = ElectricalSupply.Of(view.Charger, session?.Transaction, settings);
        var carsPeriods = session?.Transaction.Needs?.MaxPeriods;
        return ProfileFormat.Of(view.Charger.ChargerId, supply, capabilities, carsPeriods, settings);
    }
}
