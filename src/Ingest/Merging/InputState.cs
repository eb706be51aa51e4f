using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Ingest;

/// <summary>
/// The service's input in memory. A simulation keeps all of it here; the service loads the rows that a batch touches,
/// applies the batch, and writes back the changes.
/// </summary>
public sealed class InputState(long revision = 0)
{
    private readonly HashSet<string> _changedFeeders = [];
    private readonly HashSet<(string FeederId, string LimitId)> _changedLimits = [];
    private readonly HashSet<string> _changedChargers = [];
    private readonly HashSet<SeriesKey> _changedSeries = [];
    private readonly HashSet<string> _changedSessions = [];
    private readonly HashSet<PreferenceKey> _changedPreferences = [];
    private readonly Dictionary<SeriesKey, List<SeriesPeriod>> _openSeries = [];

    /// <summary>That of the last changes taken.</summary>
    public long Revision { get; private set; } = revision;

    public Dictionary<string, FeederRecord> Feeders { get; } = [];

    public Dictionary<(string FeederId, string LimitId), LimitRecord> Limits { get; } = [];

    public Dictionary<string, ChargerRecord> Chargers { get; } = [];

    public Dictionary<SeriesKey, IReadOnlyList<SeriesPeriod>> Series { get; } = [];

    public Dictionary<string, SessionRecord> Sessions { get; } = [];

    /// <summary>By session, the most that its setpoints may let it draw. Loaded only to check a charger's own key.</summary>
    public Dictionary<string, Power> Booked { get; } = [];

    public Dictionary<PreferenceKey, PreferenceRecord> Preferences { get; } = [];

    /// <summary>
    /// Merges a message that has passed <see cref="MessageRules"/>. A repeated or outdated one changes nothing.
    /// </summary>
    /// <param name="chargerId">
    /// The sender, if it is one charger. A session that nobody knows yet is noted as that charger's.
    /// </param>
    public void Apply(InboundMessage message, string? chargerId = null)
    {
        switch (message)
        {
            case FeederRegistered feeder:
                Register(Records.Of(feeder));
                break;
            case FeederRetired feeder:
                Retire(feeder);
                break;
            case ChargerRegistered charger:
                Register(Records.Of(charger));
                break;
            case ChargerRetired charger:
                Retire(charger);
                break;
            case FeederLimitUpdated update:
                var limit = Records.Of(update);
                Replace(Limits, _changedLimits, (limit.FeederId, limit.LimitId), limit, Precedence.Beats);
                break;
            case PreferencesUpdated update:
                var preference = Records.Of(update);
                Replace(Preferences, _changedPreferences, preference.Key, preference, Precedence.Beats);
                break;
            default:
                ApplySessionOrSeries(message, chargerId);
                break;
        }
    }

    /// <summary>Stamps what changed since the last call with the next revision, and returns it.</summary>
    public InputChanges TakeChanges(DateTimeOffset now)
    {
        _openSeries.Clear();
        var gridChanges = _changedFeeders.Count + _changedLimits.Count + _changedChargers.Count + _changedSeries.Count;
        if (gridChanges + _changedSessions.Count + _changedPreferences.Count == 0)
        {
            return InputChanges.None(Revision);
        }

        var next = ++Revision;
        return new(
            next,
            Take(Feeders, _changedFeeders, feeder => feeder with { FeedRevision = next }),
            Take(Limits, _changedLimits, limit => limit with { FeedRevision = next }),
            Take(Chargers, _changedChargers, charger => charger with { FeedRevision = next }),
            Take(Series, _changedSeries, series => [.. series.Select(period => period with { FeedRevision = next })])
                .ToDictionary(series => series[0].Key),
            Take(Sessions, _changedSessions, session =>
                session with
                {
                    FeedRevision = next,
                    StoredAt = Records.Time(now),
                }
            )
        )
        {
            Preferences = Take(Preferences, _changedPreferences, preference => preference with { FeedRevision = next }),
        };
    }

    private void Register(FeederRecord feeder)
    {
        var offered = feeder with { RetiredAt = Feeders.GetValueOrDefault(feeder.FeederId)?.RetiredAt };
        Replace(Feeders, _changedFeeders, feeder.FeederId, offered, Precedence.Beats);
    }

    private void Register(ChargerRecord charger)
    {
        var offered = charger with { RetiredAt = Chargers.GetValueOrDefault(charger.ChargerId)?.RetiredAt };
        Replace(Chargers, _changedChargers, charger.ChargerId, offered, Precedence.Beats);
    }

    private void Retire(FeederRetired message)
    {
        var held = Feeders.GetValueOrDefault(message.FeederId) ?? Records.UnregisteredFeeder(message.FeederId);
        var offered = held with { RetiredAt = Records.Time(message.OccurredAt) };
        Replace(Feeders, _changedFeeders, message.FeederId, offered, Precedence.IsRetiredLater);
    }

    private void Retire(ChargerRetired message)
    {
        var held = Chargers.GetValueOrDefault(message.ChargerId) ?? Records.UnregisteredCharger(message.ChargerId);
        var offered = held with { RetiredAt = Records.Time(message.OccurredAt) };
        Replace(Chargers, _changedChargers, message.ChargerId, offered, Precedence.IsRetiredLater);
    }

    private void ApplySessionOrSeries(InboundMessage message, string? chargerId)
    {
        if (Records.SessionIdOf(message) is { } sessionId)
        {
            var session = SessionMerge.Apply(SessionFor(sessionId, message, chargerId), message);
            Replace(Sessions, _changedSessions, sessionId, session, (merged, held) => merged != held);
            return;
        }

        var periods = Records.PeriodsOf(message);
        if (periods.Length > 0)
        {
            Splice(periods[0].Key, periods);
        }
    }

    private SessionRecord SessionFor(string sessionId, InboundMessage message, string? chargerId)
    {
        if (!Sessions.TryGetValue(sessionId, out var held))
        {
            return new(sessionId) { ChargerId = chargerId };
        }

        // A claim may yet prove false and be dropped, so what a trusted sender says must not be mixed with it.
        var isOnlyClaimed = held is { Arrival: null, ChargerId: not null };
        var isTrusted = chargerId is null;
        return isOnlyClaimed && isTrusted && message is not SessionStarted ? new(sessionId) : held;
    }

    private void Splice(SeriesKey key, SeriesPeriod[] periods)
    {
        // Others may hold the list as it was loaded or last taken, so the first change is made to a copy.
        if (!_openSeries.TryGetValue(key, out var series))
        {
            series = [.. Series.GetValueOrDefault(key, [])];
            _openSeries[key] = series;
        }

        foreach (var period in periods)
        {
            if (SeriesMerge.Apply(series, period))
            {
                Series[key] = series;
                _changedSeries.Add(key);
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
        List<TRow> taken = new(changed.Count);
        foreach (var key in changed)
        {
            var row = stamp(rows[key]);
            rows[key] = row;
            taken.Add(row);
        }

        changed.Clear();
        return taken;
    }
}
