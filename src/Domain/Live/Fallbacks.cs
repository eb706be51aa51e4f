using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>
/// A car that plugs in draws its charger's fallback power before any setpoint can reach it, so idle chargers need
/// capacity too.
/// </summary>
public sealed class Fallbacks
{
    /// <summary>
    /// A session takes over from its charger's fallback this long before its arrival, since chargers' clocks run ahead.
    /// </summary>
    public static readonly TimeSpan ArrivalMargin = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, string> _chargerOfArrived = [];
    private readonly Dictionary<string, (string ChargerId, DateTimeOffset From)> _announced = [];
    private readonly Dictionary<string, (string FeederId, Power Fallback)> _chargers = [];
    private readonly Dictionary<string, int> _activeSessions = [];
    private readonly Dictionary<string, Power> _keptFree = [];
    private HashSet<string> _changed = [];

    /// <summary>By feeder, the fallback of the idle chargers right at it.</summary>
    public IReadOnlyDictionary<string, Power> KeptFree => _keptFree;

    public Power Of(string chargerId) => _chargers.GetValueOrDefault(chargerId).Fallback;

    public void Register(ChargerRecord charger)
    {
        CountIfIdle(charger.ChargerId, -1);
        _chargers[charger.ChargerId] = (charger.FeederId, charger.IsRetired() ? Power.Zero : charger.Fallback);
        CountIfIdle(charger.ChargerId, +1);
    }

    /// <summary>A session that is dated ahead leaves its charger idle until then.</summary>
    public void Notice(SessionRecord session, DateTimeOffset now)
    {
        _announced.Remove(session.SessionId);
        if (_chargerOfArrived.Remove(session.SessionId, out var before))
        {
            AddSessions(before, -1);
        }

        if (session is { EndedAt: null, ChargerId: { } chargerId, Arrival: { } arrival })
        {
            if (arrival - ArrivalMargin <= now)
            {
                Arrive(session.SessionId, chargerId);
            }
            else
            {
                _announced.Add(session.SessionId, (chargerId, arrival - ArrivalMargin));
            }
        }
    }

    public bool HasArrivals(DateTimeOffset now) => _announced.Values.Any(session => session.From <= now);

    /// <summary>The feeders whose figure has moved since the last call.</summary>
    public HashSet<string> TakeChanged(DateTimeOffset now)
    {
        foreach (var (sessionId, (chargerId, _)) in _announced.Where(session => session.Value.From <= now).ToList())
        {
            _announced.Remove(sessionId);
            Arrive(sessionId, chargerId);
        }

        var taken = _changed;
        _changed = [];
        return taken;
    }

    private void Arrive(string sessionId, string chargerId)
    {
        _chargerOfArrived.Add(sessionId, chargerId);
        AddSessions(chargerId, +1);
    }

    private void AddSessions(string chargerId, int count)
    {
        CountIfIdle(chargerId, -1);
        var sessions = _activeSessions.GetValueOrDefault(chargerId) + count;
        if (sessions == 0)
        {
            _activeSessions.Remove(chargerId);
        }
        else
        {
            _activeSessions[chargerId] = sessions;
        }

        CountIfIdle(chargerId, +1);
    }

    /// <summary>Adds an idle charger's fallback to its feeder's figure, or takes it off.</summary>
    private void CountIfIdle(string chargerId, int sign)
    {
        if (
            _chargers.TryGetValue(chargerId, out var charger)
            && charger.Fallback > Power.Zero
            && !_activeSessions.ContainsKey(chargerId)
        )
        {
            _keptFree[charger.FeederId] =
                _keptFree.GetValueOrDefault(charger.FeederId) + new Power(sign * charger.Fallback.Milliwatts);
            _changed.Add(charger.FeederId);
        }
    }
}
