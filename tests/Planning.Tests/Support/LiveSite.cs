using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Planning.Tests;

/// <summary>Keeps between live plans what the service keeps, with chargers that accept every schedule at once.</summary>
internal sealed class LiveSite(IReadOnlyList<Feeder> feeders, IReadOnlyList<PricePeriod> prices)
{
    private readonly List<LiveSession> _sessions = [];
    private Dictionary<string, SessionPlan> _plans = [];

    public LiveSite(double kw, params double[] hourlyPrices)
        : this([Rated(kw)], Hourly(hourlyPrices)) { }

    public LiveInput Input { get; set; } =
        new(Noon, feeders, [], prices)
        {
            Settings = new() { Reserve = 0, TimeZone = "UTC" },
        };

    public LivePlan Last { get; private set; }

    /// <summary>The sessions whose schedule the last plan changed.</summary>
    public IEnumerable<string> Changed => _plans.Where(plan => plan.Value.IsChanged).Select(plan => plan.Key);

    public SessionPlan this[string id] => _plans[id];

    public static SessionRecord Plugged(Session stay) =>
        new(stay.Id)
        {
            ChargerId = stay.Id,
            FeederId = stay.FeederId,
            Arrival = stay.Arrival,
            MaxPower = stay.MaxPower,
            Departure = stay.Departure,
            MinEnergy = stay.MinEnergy,
            MaxEnergy = stay.MaxEnergy,
            MinPower = stay.MinPower,
            Priority = stay.Priority,
        };

    /// <summary>A session that has a schedule from an earlier plan.</summary>
    public static LiveSession Planned(SessionRecord record, Schedule schedule) =>
        new(record) { Plan = new(record.SessionId, Site, schedule, Noon) };

    /// <summary>Makes a session's charger silent, and perhaps drawing a schedule.</summary>
    public static void Silence(LiveSession session, Schedule drawing) =>
        session.Delivery = DeliveryOf(session) with { Status = ChargerStatus.Silent, Accepted = drawing };

    public LiveSession SessionOf(string id) => _sessions.Single(session => session.Id == id);

    public LiveSite With(params IEnumerable<SessionRecord> records) =>
        With(records.Select(record => new LiveSession(record)));

    public LiveSite With(params IEnumerable<Session> stays) => With(stays.Select(Plugged));

    public LiveSite With(params IEnumerable<LiveSession> sessions)
    {
        _sessions.AddRange(sessions);
        return this;
    }

    public LiveSite Change(string id, Func<SessionRecord, SessionRecord> change)
    {
        var session = SessionOf(id);
        session.Record = change(session.Record);
        return this;
    }

    public void Unplug(Predicate<LiveSession> leaves) => _sessions.RemoveAll(leaves);

    /// <summary>Takes a meter reading, and plans at its time.</summary>
    public LiveSite Read(string id, double hours, double? kwh = null, double? kw = null)
    {
        if (kwh is { } energy)
        {
            Change(id, record => record with { Delivered = Kwh(energy), DeliveredAt = At(hours) });
        }

        if (kw is { } power)
        {
            Change(id, record => record with { MeasuredPower = Kw(power), MeasuredPowerAt = At(hours) });
        }

        return Plan(hours);
    }

    public LiveSite Plan(double hours) => Plan(At(hours));

    public LiveSite Plan(DateTimeOffset now)
    {
        Last = LivePlanner.Plan(Input with { Now = now, Sessions = _sessions });
        _plans = _sessions.Zip(Last.Sessions).ToDictionary(pair => pair.First.Id, pair => pair.Second);
        foreach (var (index, plan) in Last.Sessions.Index())
        {
            var session = _sessions[index];
            session.Plan = new(session.Id, Site, plan.Schedule, now) { Meter = plan.Meter };
            session.Delivery = DeliveryOf(session) with { Followed = session.Followed.Then(plan.Schedule, now) };
        }

        return this;
    }

    /// <summary>What a car was allowed up to the last plan, and is allowed from then on.</summary>
    public Schedule Allowed(string id) => SessionOf(id).Followed;

    public bool Alerts(string kind, string sessionId = null) =>
        Last.Alerts.Any(alert => alert.Kind == kind && alert.SessionId == sessionId);

    private static DeliveryRow DeliveryOf(LiveSession session) =>
        session.Delivery ?? new(session.Id, session.ChargerId);
}
