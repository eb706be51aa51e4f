using System.Text.Json;
using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Gateways.Polling;
using Microsoft.EntityFrameworkCore;

namespace Aggregator.Gateways.OpenAdr;

/// <summary>
/// The OpenADR client, or VEN, for one grid operator. Each poll works the limits out afresh from all the events there
/// are.
/// </summary>
internal sealed class OpenAdrPoller(string name, OpenAdrSettings settings, PollServices services)
    : Poller<OpenAdrState>($"openadr:{name}", settings.PollInterval, services)
{
    public const string UnreachableAlert = "grid-operator-unreachable";
    public const string UnusableAlert = "grid-limit-unusable";

    private static readonly TimeSpan Day = TimeSpan.FromDays(1);
    private static readonly TimeSpan ReadWithin = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan LookAhead = TimeSpan.FromDays(5);

    private readonly VtnClient _vtn = new(settings, services.Time);

    private string LimitId => $"openadr:{name}";

    /// <summary>The longest that an outage can go unnoticed.</summary>
    private TimeSpan Guard => settings.PollInterval + ReadWithin + TimeSpan.FromMinutes(1);

    public override void Dispose()
    {
        _vtn.Dispose();
        base.Dispose();
    }

    protected override async Task<OpenAdrState> PollAsync(
        OpenAdrState state,
        DateTimeOffset now,
        TimeSpan idle,
        CancellationToken cancellation
    )
    {
        if (idle > Guard)
        {
            // Nobody has been watching, and a server that hangs would leave the feeders without a limit until the read
            // gives up.
            await PublishLimitsAsync(
                [.. EventsOf(state, now).Values],
                state with
                {
                    UnreachableSince = state.UnreachableSince ?? now,
                },
                now.AddMilliseconds(-1),
                cancellation
            );
        }

        var before = state.Events;
        string? trouble = null;
        try
        {
            using var deadline = new CancellationTokenSource(ReadWithin, Services.Time);
            using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, cancellation);
            state = state with { Events = await ReadAsync(before, now, either.Token), UnreachableSince = null };
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            state = state with { UnreachableSince = state.UnreachableSince ?? now };
            trouble =
                $"The OpenADR server {name} cannot be read, "
                + $"so the fallback applies wherever its limits run out. {OutsideHttp.Describe(failure)}";
        }

        var grants = new GrantCheck(name, settings, _vtn, Services);
        var earlierDoubt = state.Doubt;
        if (trouble is null)
        {
            state = await grants.CheckAsync(state, now, cancellation);
        }

        var events = EventsOf(state, now);
        var today = now.Floor(Day);
        await PublishLimitsAsync([.. events.Values], state, now, cancellation);
        await grants.ReportAsync(state, earlierDoubt, cancellation);
        if (trouble is not null)
        {
            Services.Log.SourceFailed(trouble);
            await Services.Alerts.RaiseAsync(UnreachableAlert, trouble, feederId: null, sessionId: null, cancellation);
        }

        foreach (var (id, gridEvent) in events)
        {
            var earlier = before.GetValueOrDefault(id)?.Json ?? default;
            if (!IsSame(earlier, state.Events[id].Json))
            {
                await ExplainAsync(id, gridEvent, cancellation);
            }
        }

        await CheckFeedersAsync(cancellation);
        var prices = settings.PriceZone is { } zone
            ? EventPrices.Resolve(events.Values.Where(IsForUs), zone, today, today + LookAhead, now)
            : [];
        return state with { PricesMark = await PublishIfChangedAsync(prices, state.PricesMark, cancellation) };
    }

    private static bool IsSame(JsonElement left, JsonElement right) =>
        left.IsPresent() && right.IsPresent()
            ? JsonElement.DeepEquals(left, right)
            : left.IsPresent() == right.IsPresent();

    private Dictionary<string, GridEvent> EventsOf(OpenAdrState state, DateTimeOffset now) =>
        state.Events.ToDictionary(
            known => known.Key,
            known =>
                EventReader.Read(
                    known.Value.Json,
                    known.Value.ProgramDescriptors ?? default,
                    new(settings.Is31, known.Value.FirstSeen, now.Floor(Day), now.Floor(Day) + LookAhead)
                )
        );

    private bool IsForUs(GridEvent gridEvent) =>
        gridEvent.Targets.Count == 0 || settings.Targets.Exists(mapping => mapping.Takes(gridEvent));

    private async Task<Dictionary<string, KnownEvent>> ReadAsync(
        Dictionary<string, KnownEvent> known,
        DateTimeOffset now,
        CancellationToken cancellation
    )
    {
        var read = await _vtn.ReadEventsAsync(cancellation);
        if (known.Keys.Except(read.Keys).Any())
        {
            // Pages shift when the list changes in mid-read, so an event is gone only if a second read misses it too.
            foreach (var (id, json) in await _vtn.ReadEventsAsync(cancellation))
            {
                read[id] = json;
            }
        }

        Dictionary<string, JsonElement?> programs = [];
        Dictionary<string, KnownEvent> events = [];
        foreach (var (id, json) in read)
        {
            var programId = EventReader.LacksDescriptor(json) ? json.Field("programID").Text() : null;
            if (programId is not null && !programs.ContainsKey(programId))
            {
                programs[programId] = await _vtn.ReadDescriptorsAsync(programId, cancellation);
            }

            // An event that starts "now" starts anew when its intervals are changed, and not when it is only renamed.
            var firstSeen =
                known.TryGetValue(id, out var old)
                && IsSame(old.Json.Field("intervalPeriod"), json.Field("intervalPeriod"))
                && IsSame(old.Json.Field("intervals"), json.Field("intervals"))
                    ? old.FirstSeen
                    : now;
            events[id] = new(json, firstSeen, programId is null ? null : programs[programId]);
        }

        return events;
    }

    // A feeder that is no longer in the map has its limit withdrawn.
    private async Task PublishLimitsAsync(
        List<GridEvent> events,
        OpenAdrState state,
        DateTimeOffset now,
        CancellationToken cancellation
    )
    {
        await using var db = Services.Database.Open();
        var stored = await db.Set<LimitRecord>()
            .AsNoTracking()
            .Where(limit => limit.LimitId == LimitId)
            .ToDictionaryAsync(limit => limit.FeederId, limit => limit.Periods, cancellation);
        var mappings = settings.Targets.ToLookup(mapping => mapping.FeederId);
        foreach (var feederId in mappings.Select(feeder => feeder.Key).Union(stored.Keys))
        {
            var own = events.FindAll(gridEvent => mappings[feederId].Any(mapping => mapping.Takes(gridEvent)));
            var unreachableSince = mappings[feederId].Min(state.BlindSince);
            var periods = mappings[feederId].Min(mapping => mapping.FallbackKw) is { } fallbackKw
                ? CapacityLimits.Resolve(own, new(fallbackKw, unreachableSince, Guard), now.Floor(Day), now)
                : [];
            if (!periods.SequenceEqual(stored.GetValueOrDefault(feederId, [])))
            {
                FeederLimitUpdated limit = new()
                {
                    OccurredAt = now,
                    FeederId = feederId,
                    LimitId = LimitId,
                    Periods = periods,
                };
                await Services.Inbox.SubmitAsync([limit], chargerId: null, cancellation);
            }
        }
    }

    // A limit on a misspelt feeder is stored like any other, and holds nothing.
    private async Task CheckFeedersAsync(CancellationToken cancellation)
    {
        await using var db = Services.Database.Open();
        List<string> mapped = [.. settings.Targets.Select(mapping => mapping.FeederId)];
        var registered = await db.Set<FeederRecord>()
            .Select(feeder => feeder.FeederId)
            .Where(id => mapped.Contains(id))
            .ToListAsync(cancellation);
        if (mapped.Except(registered).ToList() is [var first, .. var more])
        {
            var detail =
                $"The limits of the OpenADR server {name} are mapped to feeders that are not registered: {first}";
            await Services.Alerts.RaiseAsync(
                UnusableAlert,
                more.Count > 0 ? $"{detail} and {more.Count} more." : $"{detail}.",
                first,
                null,
                cancellation
            );
        }
    }

    private async Task ExplainAsync(string id, GridEvent gridEvent, CancellationToken cancellation)
    {
        id = Uri.EscapeDataString(id[..Math.Min(id.Length, 128)]);
        List<string> reasons = IsForUs(gridEvent)
            ? [.. gridEvent.Ignored]
            : ["none of its targets is mapped to a feeder"];
        if (settings.PriceZone is null && gridEvent.Spans.Any(span => span.Signal == Signal.Price))
        {
            reasons.Add("no PriceZone is set for its prices");
        }

        reasons.ForEach(reason => Services.Log.EventIgnored(name, id, reason));
        if (IsForUs(gridEvent) && (gridEvent.HasUntimedLimit || gridEvent.Spans.Any(span => span.Value is null)))
        {
            var detail =
                $"Event {id} of the OpenADR server {name} has a limit that cannot be used, "
                + $"so the fallback applies: {string.Join("; ", reasons)}.";
            await Services.Alerts.RaiseAsync(UnusableAlert, detail, feederId: null, sessionId: null, cancellation);
        }
    }
}
