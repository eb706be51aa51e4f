using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Formats.Importing;
using Aggregator.Gateways.Ocpp.Connections;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Profiles;

/// <summary>
/// Brings the profiles on one charger into line with what is stored: it compares what the charger should hold with what
/// was sent over this socket. A new socket or a boot starts with nothing sent, which is how a charger that comes back
/// gets its current schedule.
/// </summary>
internal sealed class ProfileSender(
    ChargerLink link,
    IStationStore store,
    IAlertStore alerts,
    OcppSettings settings,
    TimeProvider time
)
{
    public const string NoDefaultProfileAlert = "charger-without-default-profile";

    private static readonly TimeSpan FirstRetry = TimeSpan.FromSeconds(5);

    private readonly Dictionary<int, Attempt> _attempts = [];
    private Capabilities _capabilities = new();
    private DateTimeOffset _startedAt;

    /// <summary>When something is to be sent again, even if nothing changes.</summary>
    public DateTimeOffset DueAt =>
        _attempts.Values.Select(attempt => attempt.DueAt).DefaultIfEmpty(DateTimeOffset.MaxValue).Min();

    /// <summary>Starts from nothing, as is needed on a new socket and after every boot.</summary>
    public async Task StartAsync(CancellationToken cancellation)
    {
        _startedAt = _startedAt == default ? link.OpenedAt : time.Now();
        _attempts.Clear();
        _capabilities = await new ChargerSetup(link, store).RunAsync(cancellation);
    }

    /// <summary>Sends the most urgent profile that is out of line, and says whether there was one.</summary>
    public async Task<bool> SendNextAsync(StationView view, CancellationToken cancellation)
    {
        var wanted = new StationProfiles(view, _capabilities, settings, time.Now());
        var forNewCars = wanted.Default();
        var stationMaximum = wanted.StationMaximum();
        var profiles = view
            .Sessions.Select(session => (Session: session, Profile: wanted.ForTransaction(session)))
            .ToList();
        ForgetAllBut([forNewCars.Id, stationMaximum.Id, .. profiles.Select(live => live.Profile?.Id ?? 0)]);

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

        if (await SendDefaultAsync(view, forNewCars, cancellation))
        {
            return true;
        }

        return view.Station.Connectors > 1
            && await SendIfDueAsync(stationMaximum, Content(stationMaximum), cancellation) is not null;
    }

    private static object Content(ChargingProfile constant) => (constant.Format, constant.Steps[0].Limit);

    private void ForgetAllBut(int[] profileIds)
    {
        foreach (var id in _attempts.Keys.Except(profileIds).ToList())
        {
            _attempts.Remove(id);
        }
    }

    private async Task<bool> SendDefaultAsync(StationView view, ChargingProfile profile, CancellationToken cancellation)
    {
        if (await SendIfDueAsync(profile, Content(profile), cancellation) is not { } attempt)
        {
            return false;
        }

        // A profile that was not answered may be in force, so the higher of the two limits counts.
        var before = view.Station.DefaultLimit;
        var sent = profile.Format.PowerAt(profile.Steps[0].Limit);
        var mayHaveRisen = attempt.CallOutcome == CallOutcome.Unknown && sent > before;
        var inForce = attempt.CallOutcome == CallOutcome.Accepted || mayHaveRisen ? sent : before;
        if (inForce != before)
        {
            await store.SetDefaultLimitAsync(link.ChargerId, inForce, cancellation);
        }

        if (attempt.CallOutcome != CallOutcome.Accepted)
        {
            var detail =
                $"Charger {link.ChargerId} has not accepted its default profile, "
                + "so a car that plugs in may draw more than its fallback power.";
            await alerts.RaiseAsync(
                NoDefaultProfileAlert,
                detail,
                view.Charger.FeederId,
                sessionId: null,
                cancellation
            );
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
        var earlier = _attempts.GetValueOrDefault(profile.Id);
        if (await SendIfDueAsync(profile, content, cancellation) is not { } attempt)
        {
            return false;
        }

        // A refusal promises that the revision is not in force. That is certain only if no earlier copy of it can have
        // arrived.
        var isFirstCopy = setpoint.IssuedAt >= _startedAt && (earlier?.Content as SetpointContent)?.Key != content.Key;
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
        _attempts.GetValueOrDefault(profile.Id)?.Content.Equals(content) == true;

    private async Task<Attempt?> SendIfDueAsync(ChargingProfile profile, object content, CancellationToken cancellation)
    {
        var same = HasTried(profile, content) ? _attempts[profile.Id] : null;
        if (time.Now() < same?.DueAt)
        {
            return null;
        }

        var outcome = await link.SetProfileAsync(profile, cancellation);
        var failures = outcome == CallOutcome.Accepted ? 0 : (same?.Failures ?? 0) + 1;
        var dueAt =
            failures == 0
                ? profile.RefreshAt ?? DateTimeOffset.MaxValue
                : time.Now() + (FirstRetry * Math.Pow(2, Math.Min(failures - 1, 6)));
        var attempt = new Attempt(content, outcome, dueAt, failures);
        _attempts[profile.Id] = attempt;
        return attempt;
    }

    /// <param name="Content">Equal for two profiles that say the same, though built at different times.</param>
    private sealed record Attempt(object Content, CallOutcome CallOutcome, DateTimeOffset DueAt, int Failures);

    /// <param name="NeedsAt">A car that states its needs is owed a profile, changed or not.</param>
    /// <param name="RunsOut">
    /// Such a profile relies on a default of zero, and is replaced when the default changes.
    /// </param>
    private sealed record SetpointContent(
        (string SessionId, long Revision) Key,
        ProfileFormat Format,
        DateTimeOffset? NeedsAt,
        bool RunsOut
    );
}
