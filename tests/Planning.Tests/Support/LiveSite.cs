using Aggregator.Domain;
using Aggregator.Planning.Live;
using Aggregator.Planning.Shaping;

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

    public static LiveSession Plugged(Session stay) =>
        new(stay.Id, stay.Id, stay.FeederId, stay.Arrival, stay.MaxPower)
        {
            Departure = stay.Departure,
            MinEnergy = stay.MinEnergy,
            MaxEnergy = stay.MaxEnergy,
            MinPower = stay.MinPower,
            Priority = stay.Priority,
        };

    public LiveSite With(params IEnumerable<Session> stays) => With(stays.Select(Plugged));

    public LiveSite With(params IEnumerable<LiveSession> sessions)
    {
        _sessions.AddRange(sessions);
        return this;
    }

    public LiveSite Change(string id, Func<LiveSession, LiveSession> change)
    {
        var index = _sessions.FindIndex(session => session.Id == id);
        _sessions[index] = change(_sessions[index]);
        return this;
    }

    public void Unplug(Predicate<LiveSession> leaves) => _sessions.RemoveAll(leaves);

    /// <summary>Takes a meter reading, and plans at its time.</summary>
    public LiveSite Read(string id, double hours, double? kwh = null, double? kw = null) =>
        Change(id, session =>
                session with
                {
                    Delivered = kwh is { } energy ? new(At(hours), Kwh(energy)) : session.Delivered,
                    Draw = kw is { } power ? new(At(hours), Kw(power)) : session.Draw,
                }
            )
            .Plan(hours);

    public LiveSite Plan(double hours) => Plan(At(hours));

    public LiveSite Plan(DateTimeOffset now)
    {
        Last = LivePlanner.Plan(Input with { Now = now, Sessions = _sessions });
        _plans = _sessions.Zip(Last.Sessions).ToDictionary(pair => pair.First.Id, pair => pair.Second);
        foreach (var (index, plan) in Last.Sessions.Index())
        {
            var session = _sessions[index];
            _sessions[index] = session with
            {
                Planned = plan.Schedule,
                Meter = plan.Meter,
                Followed = session.Followed.Then(plan.Schedule, now),
            };
        }

        return this;
    }

    /// <summary>What a car was allowed up to the last plan, and is allowed from then on.</summary>
    public Schedule Allowed(string id) => _sessions.Single(session => session.Id == id).Followed;

    public bool Alerts(string kind, string sessionId = null) =>
        Last.Alerts.Any(alert => alert.Kind == kind && alert.SessionId == sessionId);
}
