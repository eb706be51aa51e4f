using Aggregator.Contracts;
using Aggregator.Flexibility;
using NodaTime;

namespace Aggregator.Domain;

/// <summary>What somebody has stated for a session. A departure or energy that is null is left to the forecast.</summary>
public readonly record struct StatedNeeds(DateTimeOffset? Departure, Energy? MinEnergy, int Priority, bool NeverPause);

/// <summary>Standing wishes, and how they fill in what a session leaves unstated.</summary>
public sealed class Preferences
{
    private readonly Dictionary<PreferenceKey, PreferenceRecord> records = [];

    public Preferences(params IEnumerable<PreferenceRecord> stored) => Apply(stored);

    public bool IsEmpty => records.Count == 0;

    public void Apply(IEnumerable<PreferenceRecord> changed)
    {
        foreach (var record in changed)
        {
            records[record.Key] = record;
        }
    }

    public bool BearOn(SessionRecord session) => KeysOf(session).Any(records.ContainsKey);

    /// <summary>Field by field: the session's own value, else its driver's, else its charger's.</summary>
    public StatedNeeds NeedsOf(SessionRecord session, DateTimeZone zone)
    {
        var driver = session.DriverId is { } driverId ? Find(PreferenceKey.OfDriver(driverId), session) : null;
        var charger = session.ChargerId is { } chargerId ? Find(PreferenceKey.OfCharger(chargerId), session) : null;
        var preferredEnergy = driver?.MinEnergy ?? charger?.MinEnergy;
        if (preferredEnergy > session.MaxEnergy)
        {
            preferredEnergy = session.MaxEnergy;
        }

        return new(
            session.Departure ?? FirstAfter(session.Arrival, driver?.ReadyBy ?? charger?.ReadyBy, zone),
            session.MinEnergy ?? preferredEnergy,
            session.Priority ?? driver?.Priority ?? charger?.Priority ?? 0,
            session.NeverPause ?? driver?.NeverPause ?? charger?.NeverPause ?? false
        );
    }

    public static IEnumerable<PreferenceKey> KeysOf(SessionRecord session)
    {
        if (session.DriverId is { } driverId)
        {
            yield return PreferenceKey.OfDriver(driverId);
        }

        if (session.ChargerId is { } chargerId)
        {
            yield return PreferenceKey.OfCharger(chargerId);
        }
    }

    /// <summary>A time that the clocks skip moves on by the gap, and one that they repeat means its first turn.</summary>
    private static DateTimeOffset? FirstAfter(DateTimeOffset? arrival, WeeklyTimes? readyBy, DateTimeZone zone)
    {
        if (arrival is null || readyBy is null)
        {
            return null;
        }

        var firstDay = zone.Local(arrival.Value).Date;
        for (var day = firstDay; day <= firstDay.PlusWeeks(1); day = day.PlusDays(1))
        {
            if (
                readyBy.On(day.ToDateOnly().DayOfWeek) is { } time
                && zone.Utc(day.At(LocalTime.FromTimeOnly(time))) is var ready
                && ready > arrival
            )
            {
                return ready;
            }
        }

        return null;
    }

    /// <summary>What was wished after a session had ended says nothing of it.</summary>
    private PreferenceRecord? Find(PreferenceKey key, SessionRecord session) =>
        records.TryGetValue(key, out var record) && !(record.OccurredAt > session.EndedAt) ? record : null;
}
