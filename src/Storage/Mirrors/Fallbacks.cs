using Aggregator.Flexibility;
using Aggregator.Storage.Inputs;

namespace Aggregator.Storage.Mirrors;

/// <summary>A car that plugs in draws its charger's fallback power before any setpoint can reach it, so idle chargers need room too.</summary>
internal sealed class Fallbacks
{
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

    public void AddSessions(string chargerId, int count)
    {
        Count(chargerId, -1);
        if ((activeSessions[chargerId] = activeSessions.GetValueOrDefault(chargerId) + count) == 0)
        {
            activeSessions.Remove(chargerId);
        }

        Count(chargerId, +1);
    }

    /// <summary>The feeders whose figure has moved since the last call.</summary>
    public HashSet<string> TakeChanged() => changed.Count == 0 ? [] : Interlocked.Exchange(ref changed, []);

    private void Count(string chargerId, int sign)
    {
        if (chargers.TryGetValue(chargerId, out var charger) && charger.Fallback > Power.Zero && !activeSessions.ContainsKey(chargerId))
        {
            keptFree[charger.FeederId] = keptFree.GetValueOrDefault(charger.FeederId) + new Power(sign * charger.Fallback.Milliwatts);
            changed.Add(charger.FeederId);
        }
    }
}
