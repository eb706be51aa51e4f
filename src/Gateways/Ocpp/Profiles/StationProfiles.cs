using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Connections;
using Aggregator.Gateways.Ocpp.Relay;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Profiles;

/// <summary>The profiles that a charger should hold now. <see cref="ProfileSender"/> gets them there.</summary>
internal sealed class StationProfiles(
    StationView view,
    Capabilities capabilities,
    OcppSettings settings,
    ClockWatch clock,
    DateTimeOffset now
)
{
    private bool IsRelative =>
        settings.OverrideFor(view.Charger.ChargerId).RelativeProfiles ?? settings.RelativeProfiles;

    private BackOfficeLimits BackOffice => BackOfficeLimits.Of(view.Station.HeldProfiles, view.Charger.Upstream);

    /// <summary>The <c>TxDefaultProfile</c>, which holds a new car until its first setpoint.</summary>
    /// <param name="catchesCars">A car that has a profile is held by this one while that is replaced.</param>
    public ChargingProfile Default(bool catchesCars = false)
    {
        // The plan keeps the fallback free only at an idle charger, so a busy station's other connectors get none of
        // it.
        var connectors = view.Station.Connectors;
        var isBusyStation = connectors > 1 && view.Sessions.Count > 0;
        var mayCatchCar = catchesCars && view.Sessions.Any(session => session.AcceptedRevision > 0);
        var power = isBusyStation || mayCatchCar ? Power.Zero : new(view.Charger.Fallback.Milliwatts / connectors);
        power = BackOffice.LowerDefault(power, FormatFor(null).Supply, now);
        var profile = ProfileBuilder.Constant(ProfilePurpose.Default, FormatFor(null), power, now, clock.Lag);
        return IsRelative ? profile with { Start = null } : profile;
    }

    /// <summary>The rating, as a backstop for a station with several connectors. It may not be relative.</summary>
    public ChargingProfile StationMaximum() =>
        ProfileBuilder.Constant(ProfilePurpose.StationMaximum, FormatFor(null), view.Charger.MaxPower, now, clock.Lag);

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
        var timing = TimingFor(session.Transaction);
        var format = FormatFor(session);
        var periods = BackOffice.Lower(setpoint.Periods, session.Transaction, format.Supply, now);
        var profile = ProfileBuilder.ForTransaction(periods, format, defaultIsZero, now, timing);
        return profile with { Connector = connector, TransactionId = session.Transaction.TransactionId };
    }

    // A transaction whose start we have not seen gives a relative profile nothing to count from.
    private ProfileTiming TimingFor(TransactionRow transaction) =>
        IsRelative && transaction.StartStamp is { } start
            ? ProfileTiming.Relative(clock.LagFor(transaction), start, transaction.ReceivedAt)
            : ProfileTiming.Absolute(clock.LagFor(transaction), now);

    private ProfileFormat FormatFor(StationSession? session)
    {
        var supply = ElectricalSupply.Of(view.Charger, session?.Transaction, settings);
        var carsPeriods = session?.Transaction.Needs?.MaxPeriods;
        var format = ProfileFormat.Of(view.Charger.ChargerId, supply, capabilities, carsPeriods, settings);

        // What a back office set before the relay is not cleared, and must not outrank ours.
        var mustOutrank =
            view.Charger.Upstream is not null && settings.OverrideFor(view.Charger.ChargerId).StackLevel is null;
        return mustOutrank && capabilities.MaxStackLevel is > 0 and int highest
            ? format with
            {
                StackLevel = highest,
            }
            : format;
    }
}
