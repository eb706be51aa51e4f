using Aggregator.Flexibility;

namespace Aggregator.Domain;

/// <summary>A car that plugs in draws its charger's fallback power before any setpoint can reach it, so idle chargers need room too.</summary>
public sealed class Fallbacks
{
    /// <summary>A session takes over from its charger's fallback this long before its arrival, since chargers' clocks run ahead.</summary>
    public static readonly TimeSpan ArrivalMargin = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, string> chargerOfArrived = [];
    private readonly Dictionary<string, (string ChargerId, DateTimeOffset From)> announced = [];
    private readonly Dictionary<string, (string FeederId, Power Fallback)> chargers = [];
    private readonly Dictionary<string, int> activeSessions = [];
    private readonly Dictionary<string, Power> keptFree = [];
    private HashSet<string> changed = [];

    /// <summary>By feeder, the fallback of the idle chargers right at it.</summary>
    public IReadOnlyDictionary<string, Power> KeptFree => keptFree;

    public Power Of(string chargerId) => chargers.GetValueOrDefault(chargerId).Fallback;

    public void Register(ChargerRecord charger)
    {
        Count(charger.ChargerId, -1);
        chargers[charger.ChargerId] = (charger.FeederId, charger.Fallback);
        Count(charger.ChargerId, +1);
    }

    /// <summary>A session that is dated ahead leaves its charger idle until then.</summary>
    public void Notice(SessionRecord session, DateTimeOffset now)
    {
        announced.Remove(session.SessionId);
        if (chargerOfArrived.Remove(session.SessionId, out var before))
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
                announced.Add(session.SessionId, (chargerId, arrival - ArrivalMargin));
            }
        }
    }

    public bool HasArrivals(DateTimeOffset now) => announced.Values.Any(session => session.From <= now);

    /// <summary>The feeders whose figure has moved since the last call.</summary>
    public HashSet<string> TakeChanged(DateTimeOffset now)
    {
        foreach (var (sessionId, (chargerId, _)) in announced.Where(session => session.Value.From <= now).ToList())
        {
            announced.Remove(sessionId);
            Arrive(sessionId, chargerId);
        }

        return changed.Count == 0 ? [] : Interlocked.Exchange(ref changed, []);
    }

    private void Arrive(string sessionId, string chargerId)
    {
        chargerOfArrived.Add(sessionId, chargerId);
        AddSessions(chargerId, +1);
    }

    private void AddSessions(string chargerId, int count)
    {
        Count(chargerId, -1);
        if ((activeSessions[chargerId] = activeSessions.GetValueOrDefault(chargerId) + count) == 0)
        {
            activeSessions.Remove(chargerId);
        }

        Count(chargerId, +1);
    }

    private void Count(string chargerId, int sign)
    {
        if (
            chargers.TryGetValue(chargerId, out var charger)
            && charger.Fallback > Power.Zero
            && !activeSessions.ContainsKey(chargerId)
        )
        {
            keptFree[charger.FeederId] =
                keptFree.GetValueOrDefault(charger.FeederId) + new Power(sign * charger.Fallback.Milliwatts);
            changed.Add(charger.FeederId);
        }
    }
}
