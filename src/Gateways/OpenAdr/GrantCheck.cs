using Aggregator.Domain;
using Aggregator.Gateways.Polling;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>
/// Tells "there are no limits" from "the limits are not ours to see". A server answers both with an empty list.
/// </summary>
internal sealed class GrantCheck(string name, OpenAdrSettings settings, VtnClient vtn, PollServices services)
{
    private const string WithheldAlert = "grid-target-not-granted";
    private const string UncheckedAlert = "grid-access-unconfirmed";

    private static readonly TimeSpan CheckWithin = TimeSpan.FromSeconds(30);

    /// <summary>Brings the state's grants up to date. Its events must just have been read.</summary>
    public async Task<OpenAdrState> CheckAsync(OpenAdrState state, DateTimeOffset now, CancellationToken cancellation)
    {
        var unseen = UnseenTargets(state);
        using var deadline = new CancellationTokenSource(CheckWithin, services.Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, cancellation);
        IEnumerable<string> withheld;
        string? doubt;
        try
        {
            withheld = await vtn.FindWithheldAsync(unseen, either.Token);
            doubt = await DoubtOfProgramAsync(state, either.Token);
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            withheld = unseen.Intersect(state.WithheldSince.Keys);
            doubt =
                $"The OpenADR server {name} does not say what it has granted, so it may be hiding limits. "
                + $"{OutsideHttp.Describe(failure)} Ask its operator for the scope read_ven_objects.";
        }

        return state with
        {
            WithheldSince = withheld.ToDictionary(
                target => target,
                target => state.WithheldSince.GetValueOrDefault(target, now)
            ),
            Doubt = doubt,
        };
    }

    public async Task ReportAsync(OpenAdrState state, string? earlierDoubt, CancellationToken cancellation)
    {
        if (state.Doubt is { } doubt && doubt != earlierDoubt)
        {
            services.Log.SourceFailed(doubt);
            await services.Alerts.RaiseAsync(UncheckedAlert, doubt, feederId: null, sessionId: null, cancellation);
        }

        var now = services.Time.GetUtcNow();
        var alerts = settings
            .Targets.Where(mapping => state.WithheldSince.ContainsKey(mapping.Target ?? ""))
            .Select(mapping => new AlertRecord(WithheldAlert, now, WithheldDetail(mapping), mapping.FeederId));
        foreach (var alert in AlertFlood.Limit(alerts))
        {
            await services.Alerts.RaiseAsync(alert.Kind, alert.Detail, alert.FeederId, sessionId: null, cancellation);
        }
    }

    private string WithheldDetail(TargetMapping mapping) =>
        $"The OpenADR server {name} has not granted the target '{mapping.Target}', and so hides its events. "
        + $"Feeder '{mapping.FeederId}' is held to its fallback. Check the target, or ask the operator to grant it.";

    /// <summary>A target that an event shows is granted. OpenADR 3.0.1 has no grants.</summary>
    private List<string> UnseenTargets(OpenAdrState state)
    {
        if (!settings.Is31)
        {
            return [];
        }

        var shown = state.Events.Values.SelectMany(known => known.Json.Field("targets").Items());
        var mapped = settings.Targets.Select(mapping => mapping.Target);
        return [.. mapped.Except(shown.Select(target => target.Text())).OfType<string>().Where(target => target != "")];
    }

    private async Task<string?> DoubtOfProgramAsync(OpenAdrState state, CancellationToken cancellation)
    {
        if (
            state.Events.Count > 0
            || settings.ProgramId is not { } id
            || !await vtn.LacksProgramAsync(id, cancellation)
        )
        {
            return null;
        }

        return $"The OpenADR server {name} shows no program '{id}', and no events of it. Check ProgramId.";
    }
}
