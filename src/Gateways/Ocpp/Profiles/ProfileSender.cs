using Aggregator.Contracts;
using Aggregator.Flexibility;
using Aggregator.Gateways.Ocpp.Connections;

namespace Aggregator.Gateways.Ocpp.Profiles;

/// <summary>
/// Brings the profiles on one charger into line with what is stored: it compares what the charger should hold with what
/// was sent over this socket. A new socket or a boot starts with nothing sent, which is how a charger that comes back
/// gets its current schedule.
/// </summary>
internal sealed class ProfileSender(
    ChargerLink link,
    IStationStore store,
    ChargerAlerts alerts,
    OcppSettings settings,
    TimeProvider time
)
{
    public const string NoDefaultProfileAlert = "charger-without-default-profile";

    private static readonly TimeSpan FirstRetry = TimeSpan.FromSeconds(5);

    private readonly Dictionary<int, Attempt> _attempts = [];
    private readonly ProfileInstaller _installer = new(link, store);
    private Capabilities _capabilities = new();
    private MeteringSetup? _metering;
    private DateTimeOffset _startedAt;

    // Set once the charger has refused to overwrite a car's profile.
    private bool _defaultCatchesCars;

    /// <summary>When something is to be sent again, even if nothing changes.</summary>
    public DateTimeOffset DueAt =>
        _attempts.Values.Select(attempt => attempt.DueAt).DefaultIfEmpty(DateTimeOffset.MaxValue).Min();

    /// <summary>Starts from nothing, as is needed on a new socket and after every boot.</summary>
    public async Task StartAsync(StationView view, CancellationToken cancellation)
    {
        _startedAt = _startedAt == default ? link.OpenedAt : time.Now();
        _attempts.Clear();

        // An earlier socket may have lowered the default, and ended before the car had its profile back.
        var isLowered = view.Station.DefaultLimit == Power.Zero && view.Charger.Fallback > Power.Zero;
        _defaultCatchesCars |= isLowered && view.Sessions.Count > 0;

        var preparation = link.PreparationUnder(settings);
        _capabilities = await new ChargerSetup(link, store, alerts).RunAsync(view, preparation, cancellation);
        _metering = new(link, alerts, preparation, settings.MeterInterval);
    }

    /// <summary>Makes the most urgent call that is due, and says whether there was one. Limits go first.</summary>
    public async Task<bool> SendNextAsync(StationView view, CancellationToken cancellation) =>
        await SendProfileAsync(view, cancellation)
        || (_metering is not null && await _metering.StepAsync(cancellation));

    /// <summary>
    /// Takes our profiles off a charger that we no longer steer, and leaves all others. Says whether they are gone.
    /// </summary>
    public async Task<bool> WithdrawAsync(StationView view, CancellationToken cancellation)
    {
        _attempts.Clear();
        if (await _installer.RemoveAllAsync(view.Station.Connectors, cancellation))
        {
            return true;
        }

        var trouble = "has not cleared our charging profiles, which may hold its cars at 0 A.";
        await alerts.RaiseAsync(ChargerAlerts.KeepsProfiles, trouble, cancellation);
        return false;
    }

    private async Task<bool> SendProfileAsync(StationView view, CancellationToken cancellation)
    {
        var wanted = new StationProfiles(view, _capabilities, settings, link.Clock, time.Now());
        var forNewCars = wanted.Default(_defaultCatchesCars);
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
                && await SendSetpointAsync(view, session, setpoint, profile, cancellation)
            )
            {
                return true;
            }
        }

        if (await SendDefaultAsync(view, forNewCars, cancellation))
        {
            return true;
        }

        // Ours would replace or outrank the station maximum of a back office.
        return view.Station.Connectors > 1
            && !link.IsRelayed
            && await SendIfDueAsync(stationMaximum, Content(stationMaximum), mayClear: true, cancellation) is not null;
    }

    private static object Content(ChargingProfile constant) =>
        (constant.Format, constant.Start, constant.Steps[0].Limit);

    private void ForgetAllBut(int[] profileIds)
    {
        foreach (var id in _attempts.Keys.Except(profileIds).ToList())
        {
            _attempts.Remove(id);
        }
    }

    private async Task<bool> SendDefaultAsync(StationView view, ChargingProfile profile, CancellationToken cancellation)
    {
        if (await SendIfDueAsync(profile, Content(profile), mayClear: true, cancellation) is not { } attempt)
        {
            return false;
        }

        // A profile that was not answered may be in force, so the higher of the two limits counts.
        var before = attempt.Predecessor == Predecessor.Lost ? null : view.Station.DefaultLimit;
        var sent = profile.Format.PowerAt(profile.Steps[0].Limit);
        var mayHaveRisen = attempt.CallOutcome == CallOutcome.Unknown && sent > before;
        var inForce = attempt.CallOutcome == CallOutcome.Accepted || mayHaveRisen ? sent : before;
        if (inForce != before || attempt.Predecessor != Predecessor.Untouched)
        {
            await store.SetDefaultLimitAsync(link.ChargerId, inForce, cancellation);
        }

        if (attempt.CallOutcome != CallOutcome.Accepted)
        {
            var trouble =
                "has not accepted its default profile, so a car that plugs in may draw more than its fallback power.";
            await alerts.RaiseAsync(NoDefaultProfileAlert, trouble, cancellation);
        }

        return true;
    }

    private async Task<bool> SendSetpointAsync(
        StationView view,
        StationSession session,
        SetpointIssued setpoint,
        ChargingProfile profile,
        CancellationToken cancellation
    )
    {
        var content = new SetpointContent(
            (setpoint.SessionId, setpoint.Revision),
            profile.Format,
            link.Clock.LagFor(session.Transaction),
            session.Transaction.Needs?.ReceivedAt,
            view.Station.HeldProfiles?.Revision,
            RunsOut: profile.DurationSeconds is not null
        );
        var earlier = _attempts.GetValueOrDefault(profile.Id);

        // A car whose profile is cleared falls to the default, which must not be more than is booked for it.
        var mayClear = session.AcceptedRevision == 0 || view.Station.DefaultLimit == Power.Zero;
        if (await SendIfDueAsync(profile, content, mayClear, cancellation) is not { } attempt)
        {
            return false;
        }

        if (attempt.CallOutcome == CallOutcome.Refused && !mayClear && !_defaultCatchesCars)
        {
            // The default is lowered next, and then this is tried again as if for the first time.
            _defaultCatchesCars = true;
            _attempts.Remove(profile.Id);
            if (earlier is not null)
            {
                _attempts[profile.Id] = earlier;
            }

            return true;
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

    private async Task<Attempt?> SendIfDueAsync(
        ChargingProfile profile,
        object content,
        bool mayClear,
        CancellationToken cancellation
    )
    {
        var same = HasTried(profile, content) ? _attempts[profile.Id] : null;
        if (time.Now() < same?.DueAt)
        {
            return null;
        }

        var (outcome, predecessor) = await _installer.InstallAsync(profile, mayClear, cancellation);
        var failures = outcome == CallOutcome.Accepted ? 0 : (same?.Failures ?? 0) + 1;
        var dueAt =
            failures == 0
                ? profile.RefreshAt ?? DateTimeOffset.MaxValue
                : time.Now() + (FirstRetry * Math.Pow(2, Math.Min(failures - 1, 6)));
        var attempt = new Attempt(content, outcome, predecessor, dueAt, failures);
        _attempts[profile.Id] = attempt;
        return attempt;
    }

    /// <param name="Content">Equal for two profiles that say the same, though built at different times.</param>
    private sealed record Attempt(
        object Content,
        CallOutcome CallOutcome,
        Predecessor Predecessor,
        DateTimeOffset DueAt,
        int Failures
    );

    /// <param name="NeedsAt">A car that states its needs is owed a profile, changed or not.</param>
    /// <param name="RunsOut">
    /// Such a profile relies on a default of zero, and is replaced when the default changes.
    /// </param>
    private sealed record SetpointContent(
        (string SessionId, long Revision) Key,
        ProfileFormat Format,
        ClockLag Lag,
        DateTimeOffset? NeedsAt,
        long? BackOfficeRevision,
        bool RunsOut
    );
}
