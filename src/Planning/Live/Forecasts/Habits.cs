using System.Collections.Concurrent;
using Aggregator.Domain;
using Aggregator.Flexibility;
using NodaTime;

namespace Aggregator.Planning.Live;

/// <summary>
/// Forecasts a session's stay and need from those that have ended. It learns in three layers: the site's sessions
/// update the defaults, the charger's update the site's, and the driver's update the charger's. Each layer keeps a
/// little of the one before, so a driver of firm habits may still do what the neighbours do.
/// </summary>
internal sealed class Habits
{
    // How many sessions the layer before counts for.
    private const double DefaultsWeight = 0.1;
    private const double StayPriorWeight = 2;
    private const double NeedPriorWeight = 0.7;

    // A past session says less the further its time of arrival is from this one's, and on another kind of day.
    private const double ArrivalSpreadHours = 2;
    private const double OtherKindOfDayWeight = 0.7;
    private const double AnyTimeWeight = 0.05;

    // A short stay is an errand, which lasts as long whenever it starts. A longer one ends at a time of day.
    private const double LongestErrandHours = 5;
    private const double DepartureSpreadHours = 0.4;
    private const double NeedSpread = 0.1;

    // More sessions make a forecast slower and no better.
    private const int MostSiteSessions = 1_000;
    private const int MostOwnSessions = 40;

    private readonly DateTimeZone _zone;
    private readonly double _defaultStayHours;
    private readonly Visit[] _site;
    private readonly ILookup<string, Visit> _byCharger;
    private readonly ILookup<string?, Visit> _byDriver;
    private readonly Distribution _defaultNeed;
    private readonly Distribution _siteNeed;
    private readonly int _sessions;
    private readonly ConcurrentDictionary<TimeOfWeek, Distribution> _siteStays = [];

    /// <param name="sessions">In order of arrival.</param>
    public Habits(PastSession[] sessions, LiveSettings settings)
    {
        _zone = settings.Zone();
        _defaultStayHours = settings.DefaultStayHours;
        var visits = Array.ConvertAll(sessions, session => new Visit(session, TimeOf(session.Arrival)));
        var stride = 1 + (visits.Length / MostSiteSessions);
        _site = [.. visits.Where((_, index) => index % stride == 0)];
        _byCharger = visits.ToLookup(visit => visit.Session.ChargerId, StringComparer.Ordinal);
        _byDriver = visits.ToLookup(visit => visit.Session.DriverId, StringComparer.Ordinal);
        _sessions = sessions.Length;
        _defaultNeed = Distribution.WithMean(settings.DefaultEnergyKwh);
        _siteNeed = SiteNeed(Array.ConvertAll(_site, NeedOf), _defaultNeed);
    }

    public SessionForecast Forecast(LiveSession session)
    {
        var arrival = TimeOf(session.Arrival);
        var atCharger = _byCharger[session.ChargerId]
            .Where(visit => session.Record.DriverId is null || visit.Session.DriverId != session.Record.DriverId);
        var ofDriver = session.Record.DriverId is null ? [] : _byDriver[session.Record.DriverId];

        var stay = SiteStay(arrival);

        // Where the site has few other cars, its sessions are this car's own again, and no second opinion.
        var others = _sessions - atCharger.Count() - ofDriver.Count();
        var need = _siteNeed.MixedWith(_defaultNeed, share: 1.0 / (1 + others));
        foreach (var layer in new[] { atCharger, ofDriver })
        {
            Visit[] visits = [.. layer.TakeLast(MostOwnSessions)];
            stay = stay.Update(Array.ConvertAll(visits, visit => StayOf(visit, arrival)), StayPriorWeight);
            need = need.Update(Array.ConvertAll(visits, NeedOf), NeedPriorWeight);
        }

        return new(stay, need);
    }

    /// <summary>What a car that was stopped at an assumed need would likely have taken.</summary>
    public Energy Uncapped(PastSession session)
    {
        var takenKwh = session.Energy.KilowattHours;
        var likely = Energy.FromKilowattHours(takenKwh + _siteNeed.MeanBeyond(takenKwh, takenKwh + 100));
        return Energy.Max(session.Energy, likely.Within(session.MaxPower, session.Departure - session.Arrival));
    }

    /// <summary>The cars that were full show how much more those that left early may have needed.</summary>
    private static Distribution SiteNeed(Observation[] needs, Distribution byDefault)
    {
        const double StepKwh = 0.5;
        const int Steps = 300;
        var whole = Array.FindAll(needs, need => !need.IsLowerBound);
        var ofFullCars = byDefault.Update(whole, NeedPriorWeight).Tabulate(StepKwh, Steps);
        var bounds = Array.FindAll(needs, need => need.IsLowerBound);
        return ofFullCars.Update(bounds, NeedPriorWeight + whole.Length).Tabulate(StepKwh, Steps);
    }

    private static Observation NeedOf(Visit visit)
    {
        var kwh = visit.Session.Energy.KilowattHours;
        return new(kwh, Spread: 0.3 + (NeedSpread * kwh), Weight: 1, visit.Session.IsLowerBound);
    }

    /// <summary>What a past stay says about one that begins at another time.</summary>
    private static Observation StayOf(Visit visit, TimeOfWeek arrival)
    {
        var hoursLater = Math.IEEERemainder(visit.Arrival.Hour - arrival.Hour, 24);
        var nearness = AnyTimeWeight + Math.Exp(-0.5 * Math.Pow(hoursLater / ArrivalSpreadHours, 2));
        var weight = nearness * (visit.Arrival.IsWeekend == arrival.IsWeekend ? 1 : OtherKindOfDayWeight);

        var hours = (visit.Session.Departure - visit.Session.Arrival).TotalHours;
        if (hours > LongestErrandHours && hours + hoursLater > 1)
        {
            return new(hours + hoursLater, DepartureSpreadHours, weight);
        }

        return new(hours, Spread: Math.Min(DepartureSpreadHours, 0.1 + (0.15 * hours)), weight);
    }

    private Distribution SiteStay(TimeOfWeek arrival)
    {
        var halfHour = arrival with { Hour = (Math.Floor(2 * arrival.Hour) + 0.5) / 2 };
        return _siteStays.GetOrAdd(halfHour, time =>
            Distribution
                .WithMean(_defaultStayHours)
                .Update(Array.ConvertAll(_site, visit => StayOf(visit, time)), DefaultsWeight)
                .Tabulate(step: 0.25, steps: 4 * 24 * 4)
        );
    }

    private TimeOfWeek TimeOf(DateTimeOffset arrival)
    {
        // The day that matters is the one on which the car leaves: Friday evening belongs to the weekend.
        var local = _zone.Local(arrival);
        return new(local.Hour + (local.Minute / 60.0), local.PlusHours(9).Date.IsWeekend());
    }

    private readonly record struct TimeOfWeek(double Hour, bool IsWeekend);

    private readonly record struct Visit(PastSession Session, TimeOfWeek Arrival);
}
