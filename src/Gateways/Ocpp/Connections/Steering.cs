using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Formats.Importing;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Connections;

/// <summary>
/// Brings the profiles on one charger into line with what is stored: it compares what the charger should hold with what was sent over this
/// socket. A new socket or a boot starts with nothing sent, which is how a charger that comes back gets its current schedule.
/// </summary>
public sealed class Steering(
    ChargerLink link,
    StationStore store,
    AlertStore alerts,
    OcppSettings settings,
    TimeProvider time
)
{
    public const string UnsteeredAlert = "charger-without-default-profile";

    private static readonly TimeSpan FirstRetry = TimeSpan.FromSeconds(5);

    private readonly Dictionary<int, Attempt> attempts = [];
    private Capabilities capabilities = new();
    private DateTimeOffset startedAt;

    /// <summary>When something is to be sent again, even if nothing changes.</summary>
    public DateTimeOffset DueAt =>
        attempts.Values.Select(attempt => attempt.DueAt).DefaultIfEmpty(DateTimeOffset.MaxValue).Min();

    /// <summary>Starts from nothing, as is needed on a new socket and after every boot.</summary>
    public async Task StartAsync(CancellationToken cancellation)
    {
        startedAt = startedAt == default ? link.OpenedAt : time.Now();
        attempts.Clear();
        capabilities = await link.AskCapabilitiesAsync(cancellation);
        if (capabilities.Connectors is > 1 and var connectors)
        {
            await store.SeeConnectorsAsync(link.ChargerId, connectors, cancellation);
        }
    }

    /// <summary>Sends the most urgent profile that is out of line, and says whether there was one.</summary>
    public async Task<bool> SendNextAsync(StationView view, CancellationToken cancellation)
    {
        // The plan keeps the fallback free only at an idle charger, so a busy station's other connectors get none of it.
        var (charger, connectors) = (view.Charger, view.Station.Connectors);
        var fallback =
            connectors > 1 && view.Sessions.Count > 0 ? Power.Zero : new(charger.Fallback.Milliwatts / connectors);
        var format = FormatFor(view, null);
        var forNewCars = ProfileBuilder.Constant(ProfilePurpose.Default, format, fallback, time.Now());
        var backstop = ProfileBuilder.Constant(ProfilePurpose.StationMaximum, format, charger.MaxPower, time.Now());
        var profiles = view.Sessions.Select(session => (Session: session, Profile: ProfileFor(view, session))).ToList();
        foreach (
            var id in attempts
                .Keys.Except([forNewCars.Id, backstop.Id, .. profiles.Select(live => live.Profile?.Id ?? 0)])
                .ToList()
        )
        {
            attempts.Remove(id);
        }

        if (!HasTried(forNewCars, Content(forNewCars)))
        {
            return await SendDefaultAsync(view, forNewCars, cancellation);
        }

        foreach (var (session, profile) in profiles)
        {
            if (
                profile is not null
                && session.Setpoint is { } setpoint
                && await SendSetpointAsync(session, setpoint, profile, cancellation)
            )
            {
                return true;
            }
        }

        return await SendDefaultAsync(view, forNewCars, cancellation)
            || (connectors > 1 && await SendIfDueAsync(backstop, Content(backstop), cancellation) is not null);
    }

    private static object Content(ChargingProfile constant) => (constant.Format, constant.Steps[0].Limit);

    private ProfileFormat FormatFor(StationView view, StationSession? session) =>
        ProfileFormat.Of(
            link.ChargerId,
            Supply.Of(view.Charger, session?.Transaction, settings),
            capabilities,
            session?.Transaction.Needs?.MaxPeriods,
            settings
        );

    // A revision that was reported as refused is counted as not in force, so it must never reach the charger again.
    private ChargingProfile? ProfileFor(StationView view, StationSession session) =>
        session is { Setpoint: { } setpoint, Transaction.Connector: { } connector }
        && setpoint.Revision > session.RefusedRevision
            ? ProfileBuilder.ForTransaction(
                setpoint.Periods,
                FormatFor(view, session),
                view.Station.DefaultLimit == Power.Zero,
                time.Now()
            ) with
            {
                Connector = connector,
                TransactionId = session.Transaction.TransactionId,
            }
            : null;

    private async Task<bool> SendDefaultAsync(StationView view, ChargingProfile profile, CancellationToken cancellation)
    {
        if (await SendIfDueAsync(profile, Content(profile), cancellation) is not { } attempt)
        {
            return false;
        }

        var (before, sent) = (view.Station.DefaultLimit, profile.Format.PowerAt(profile.Steps[0].Limit));
        var inForce =
            attempt.CallOutcome == CallOutcome.Accepted || (attempt.CallOutcome == CallOutcome.Unknown && sent > before)
                ? sent
                : before;
        if (inForce != before)
        {
            await store.SetDefaultLimitAsync(link.ChargerId, inForce, cancellation);
        }

        if (attempt.CallOutcome != CallOutcome.Accepted)
        {
            var detail =
                $"Charger {link.ChargerId} has not accepted its default profile, so a car that plugs in may draw more than its fallback power.";
            await alerts.RaiseAsync(UnsteeredAlert, detail, view.Charger.FeederId, sessionId: null, cancellation);
        }

        return true;
    }

    private async Task<bool> SendSetpointAsync(
        StationSession session,
        SetpointIssued setpoint,
        ChargingProfile profile,
        CancellationToken cancellation
    )
    {
        var content = new SetpointContent(
            (setpoint.SessionId, setpoint.Revision),
            profile.Format,
            session.Transaction.Needs?.ReceivedAt,
            RunsOut: profile.DurationSeconds is not null
        );
        var earlier = attempts.GetValueOrDefault(profile.Id);
        if (await SendIfDueAsync(profile, content, cancellation) is not { } attempt)
        {
            return false;
        }

        // A refusal promises that the revision is not in force. That is certain only if no earlier copy of it can have arrived.
        var isFirstCopy = setpoint.IssuedAt >= startedAt && (earlier?.Content as SetpointContent)?.Key != content.Key;
        var isCertain =
            attempt.CallOutcome == CallOutcome.Accepted || (attempt.CallOutcome == CallOutcome.Refused && isFirstCopy);
        if (isCertain && session.AcceptedRevision < setpoint.Revision)
        {
            SetpointConfirmed confirmation = new()
            {
                OccurredAt = time.Now(),
                SessionId = setpoint.SessionId,
                Revision = setpoint.Revision,
                Accepted = attempt.CallOutcome == CallOutcome.Accepted,
            };
            await store.SubmitAsync([confirmation], cancellation);
        }

        return true;
    }

    private bool HasTried(ChargingProfile profile, object content) =>
        attempts.GetValueOrDefault(profile.Id)?.Content.Equals(content) == true;

    private async Task<Attempt?> SendIfDueAsync(ChargingProfile profile, object content, CancellationToken cancellation)
    {
        var same = HasTried(profile, content) ? attempts[profile.Id] : null;
        if (time.Now() < same?.DueAt)
        {
            return null;
        }

        var outcome = await link.SetAsync(profile, cancellation);
        var failures = outcome == CallOutcome.Accepted ? 0 : (same?.Failures ?? 0) + 1;
        var dueAt =
            failures == 0
                ? profile.RefreshAt ?? DateTimeOffset.MaxValue
                : time.Now() + (FirstRetry * Math.Pow(2, Math.Min(failures - 1, 6)));
        return attempts[profile.Id] = new(content, outcome, dueAt, failures);
    }

    /// <param name="Content">Equal for two profiles that say the same, though built at different times.</param>
    private sealed record Attempt(object Content, CallOutcome CallOutcome, DateTimeOffset DueAt, int Failures);

    /// <param name="NeedsAt">A car that states its needs is owed a profile, changed or not.</param>
    /// <param name="RunsOut">Such a profile relies on a default of zero, and is replaced when the default changes.</param>
    private sealed record SetpointContent(
        (string SessionId, long Revision) Key,
        ProfileFormat Format,
        DateTimeOffset? NeedsAt,
        bool RunsOut
    );
}
