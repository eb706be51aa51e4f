using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Ingest;

/// <summary>
/// The service's input in memory. A simulation keeps all of it here; the service loads the rows that a batch touches,
/// applies the batch, and writes back the changes.
/// </summary>
public sealed class InputState(long revision = 0)
{
    private readonly HashSet<string> changedFeeders = [];
    private readonly HashSet<(string FeederId, string LimitId)> changedLimits = [];
    private readonly HashSet<string> changedChargers = [];
    private readonly HashSet<SeriesKey> changedSeries = [];
    private readonly HashSet<string> changedSessions = [];
    private readonly HashSet<PreferenceKey> changedPreferences = [];
    private readonly Dictionary<SeriesKey, List<SeriesPeriod>> openSeries = [];

    /// <summary>That of the last changes taken.</summary>
    public long Revision { get; private set; } = revision;

    public Dictionary<string, FeederRecord> Feeders { get; } = [];

    public Dictionary<(string FeederId, string LimitId), LimitRecord> Limits { get; } = [];

    public Dictionary<string, ChargerRecord> Chargers { get; } = [];

    public Dictionary<SeriesKey, IReadOnlyList<SeriesPeriod>> Series { get; } = [];

    public Dictionary<string, SessionRecord> Sessions { get; } = [];

    public Dictionary<PreferenceKey, PreferenceRecord> Preferences { get; } = [];

    /// <summary>Merges a message that has passed <see cref="MessageRules"/>. A repeated or outdated one changes nothing.</summary>
    /// <param name="chargerId">The sender, if it is one charger. A session that nobody knows yet is noted as that charger's.</param>
    public void Apply(InboundMessage message, string? chargerId = null)
    {
        switch (message)
        {
            case FeederRegistered feeder:
                Replace(Feeders, changedFeeders, feeder.FeederId, Records.Of(feeder), Precedence.Beats);
                break;
            case ChargerRegistered charger:
                Replace(Chargers, changedChargers, charger.ChargerId, Records.Of(charger), Precedence.Beats);
                break;
            case FeederLimitUpdated update:
                var limit = Records.Of(update);
                Replace(Limits, changedLimits, (limit.FeederId, limit.LimitId), limit, Precedence.Beats);
                break;
            case PreferencesUpdated update:
                var preference = Records.Of(update);
                Replace(Preferences, changedPreferences, preference.Key, preference, Precedence.Beats);
                break;
            case var _ when Records.SessionIdOf(message) is { } sessionId:
                var session = SessionMerge.Apply(SessionFor(sessionId, message, chargerId), message);
                Replace(Sessions, changedSessions, sessionId, session, (merged, held) => merged != held);
                break;
            case var _ when Records.PeriodsOf(message) is [var first, ..] periods:
                Splice(first.Key, periods);
                break;
        }
    }

    /// <summary>Stamps what changed since the last call with the next revision, and returns it.</summary>
    public InputChanges TakeChanges(DateTimeOffset now)
    {
        openSeries.Clear();
        var gridChanges = changedFeeders.Count + changedLimits.Count + changedChargers.Count + changedSeries.Count;
        if (gridChanges + changedSessions.Count + changedPreferences.Count == 0)
        {
            return InputChanges.None(Revision);
        }

        var next = ++Revision;
        return new(
            next,
            Take(Feeders, changedFeeders, feeder => feeder with { Revision = next }),
            Take(Limits, changedLimits, limit => limit with { Revision = next }),
            Take(Chargers, changedChargers, charger => charger with { Revision = next }),
            Take(Series, changedSeries, series => [.. series.Select(period => period with { Revision = next })])
                .ToDictionary(series => series[0].Key),
            Take(Sessions, changedSessions, session => session with { Revision = next, StoredAt = Records.Time(now) })
        )
        {
            Preferences = Take(Preferences, changedPreferences, preference => preference with { Revision = next }),
        };
    }

    private SessionRecord SessionFor(string sessionId, InboundMessage message, string? chargerId) =>
        Sessions.GetValueOrDefault(sessionId) switch
        {
            null => new(sessionId) { ChargerId = chargerId },

            // A claim may yet prove false and be dropped, so what a trusted sender says must not be mixed with it.
            { Arrival: null, ChargerId: not null } when chargerId is null && message is not SessionStarted => new(
                sessionId
            ),
            var held => held,
        };

    private void Splice(SeriesKey key, SeriesPeriod[] periods)
    {
        // Others may hold the list as it was loaded or last taken, so the first change is made to a copy.
        if (!openSeries.TryGetValue(key, out var series))
        {
            openSeries[key] = series = [.. Series.GetValueOrDefault(key, [])];
        }

        foreach (var period in periods)
        {
            if (SeriesMerge.Apply(series, period))
            {
                Series[key] = series;
                changedSeries.Add(key);
            }
        }
    }

    private static void Replace<TKey, TRow>(
        Dictionary<TKey, TRow> rows,
        HashSet<TKey> changed,
        TKey key,
        TRow offered,
        Func<TRow, TRow, bool> beats
    )
        where TKey : notnull
    {
        if (!rows.TryGetValue(key, out var held) || beats(offered, held))
        {
            rows[key] = offered;
            changed.Add(key);
        }
    }

    private static List<TRow> Take<TKey, TRow>(
        Dictionary<TKey, TRow> rows,
        HashSet<TKey> changed,
        Func<TRow, TRow> stamp
    )
        where TKey : notnull
    {
        List<TRow> taken = [.. changed.Select(key => rows[key] = stamp(rows[key]))];
        changed.Clear();
        return taken;
    }
}
