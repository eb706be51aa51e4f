using Aggregator.Contracts;
using Aggregator.Flexibility;
using NodaTime;

namespace Aggregator.Domain;

/// <summary>What the preferences say for one session: field by field its driver's, else its charger's.</summary>
public sealed record PreferredNeeds(DateTimeOffset? Departure, Energy? MinEnergy, int? Priority, bool? NeverPause);

/// <summary>The standing preferences of drivers and chargers, which fill in what a session leaves unstated.</summary>
public sealed class Preferences
{
    private readonly Dictionary<PreferenceKey, PreferenceRecord> _records = [];

    public Preferences(params IEnumerable<PreferenceRecord> stored) => Apply(stored);

    public void Apply(IEnumerable<PreferenceRecord> changed)
    {
        foreach (var record in changed)
        {
            _records[record.Key] = record;
        }
    }

    public bool BearOn(SessionRecord session) => KeysOf(session).Any(_records.ContainsKey);

    /// <summary>Null if neither the session's driver nor its charger has any.</summary>
    public PreferredNeeds? For(SessionRecord session, DateTimeZone zone)
    {
        if (_records.Count == 0)
        {
            return null;
        }

        var driver = session.DriverId is { } driverId ? Find(PreferenceKey.OfDriver(driverId), session) : null;
        var charger = session.ChargerId is { } chargerId ? Find(PreferenceKey.OfCharger(chargerId), session) : null;
        if (driver is null && charger is null)
        {
            return null;
        }

        var minEnergy = driver?.MinEnergy ?? charger?.MinEnergy;
        return new(
            FirstAfter(session.Arrival, driver?.ReadyBy ?? charger?.ReadyBy, zone),
            minEnergy > session.MaxEnergy ? session.MaxEnergy : minEnergy,
            driver?.Priority ?? charger?.Priority,
            driver?.NeverPause ?? charger?.NeverPause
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

    /// <summary>
    /// A time that the clocks skip moves on by the gap, and one that they repeat means its first turn.
    /// </summary>
    private static DateTimeOffset? FirstAfter(DateTimeOffset? arrival, WeeklyTimes? readyBy, DateTimeZone zone)
    {
        if (arrival is null || readyBy is null)
        {
            return null;
        }

        var firstDay = zone.Local(arrival.Value).Date;
        for (var day = firstDay; day <= firstDay.PlusWeeks(1); day = day.PlusDays(1))
        {
            if (readyBy.On(day.ToDateOnly().DayOfWeek) is not { } time)
            {
                continue;
            }

            var ready = zone.Utc(day.At(LocalTime.FromTimeOnly(time)));
            if (ready > arrival)
            {
                return ready;
            }
        }

        return null;
    }

    /// <summary>A preference set after a session had ended says nothing of it.</summary>
    private PreferenceRecord? Find(PreferenceKey key, SessionRecord session) =>
        _records.TryGetValue(key, out var record) && !(record.OccurredAt > session.EndedAt) ? record : null;
}
