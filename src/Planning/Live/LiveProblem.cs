using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Planning.Live;

/// <summary>
/// Turns what is known now into a problem for the planner. It assesses each session, cuts the stays to the horizon, and
/// adds the fixed loads and the cars that are expected.
/// </summary>
internal sealed class LiveProblem
{
    // The horizon moves on in steps, so that a long stay is not planned anew every time the clock ticks.
    private static readonly TimeSpan HorizonStep = TimeSpan.FromHours(6);

    private readonly LiveInput _input;
    private readonly HashSet<string> _feeders;

    public LiveProblem(LiveInput input)
    {
        _input = input;
        _feeders = [.. input.Feeders.Select(feeder => feeder.Id)];
        Now = input.Now.Floor(Times.Second);
        NextHorizon = Now.Floor(HorizonStep) + HorizonStep;
        HorizonEnd = NextHorizon.AddHours(input.Settings.HorizonHours).Ceiling(TimeSpan.FromHours(1));
        Needs = new Need[input.Sessions.Count];
        var prices = new Lazy<QuarterPrices>(() => new(input, HorizonEnd));
        ParallelLoop.For(Needs.Length, 20, index =>
        {
            var need = NeedAssessment.Of(input.Sessions[index], input, Now, prices);
            Needs[index] = IsOnKnownFeeder(input.Sessions[index]) ? need : need.Unsteered();
        });
    }

    public DateTimeOffset Now { get; }

    /// <summary>One for each session.</summary>
    public Need[] Needs { get; }

    /// <summary>When the horizon next moves on.</summary>
    public DateTimeOffset NextHorizon { get; }

    /// <summary>No schedule reaches beyond this.</summary>
    public DateTimeOffset HorizonEnd { get; }

    public bool IsOnKnownFeeder(LiveSession session) => _feeders.Contains(session.FeederId);

    /// <summary>For setpoints. Its sessions are the parts of each need, in order, and then the expected cars.</summary>
    public PlanInput ForSetpoints()
    {
        var settings = _input.Settings;
        var rests = Needs.SelectMany(need => need.Parts);
        var last = rests.Aggregate(Now + Times.Second, (latest, session) => Times.Max(latest, session.Departure));
        var end = Times.Min(last, HorizonEnd).Ceiling(TimeSpan.FromHours(1));
        var longStays = new LongStays(_input, rests, end);
        List<Session> sessions = new(Needs.Length + (Needs.Length / 4));
        for (var index = 0; index < Needs.Length; index++)
        {
            foreach (var rest in Needs[index].Parts)
            {
                sessions.Add(rest.Departure > end ? longStays.Cut(rest, _input.Sessions[index].Arrival) : rest);
            }
        }

        var problem = Problem(sessions, Now, end) with { IsLive = true, StartCost = settings.StartCost };
        if (settings.Reserve > 0 && sessions.Count > 0)
        {
            // The problem holds this very list, so the expected cars join it.
            var expected = _input.History.IsEmpty
                ? CautiousReserve.For(problem, settings.Reserve)
                : LearnedReserve.For(problem, _input.History, settings.Reserve);
            sessions.AddRange(expected);
        }

        return WithFloors(problem);
    }

    /// <summary>
    /// For bids. A stay that reaches outside the period brings the part of its energy that is not planned outside.
    /// </summary>
    public PlanInput ForPeriod(DateTimeOffset start, DateTimeOffset end)
    {
        var real = Needs
            .SelectMany(need => need.Parts)
            .Select(session => Within(session, start, end))
            .OfType<Session>();

        // Cars that come the day before a later period may still be there in it.
        var from = Times.Max(Now + Times.Second, start - TimeSpan.FromDays(1));
        var expected =
            _input.Settings.Reserve > 0
                ? _input.History.Expected(from, end, feederId => _feeders.Contains(feederId) ? 1 : 0)
                : [];
        var expectedWithin = expected.Select(session => Clipping.To(session, start, end)).OfType<Session>();
        return WithFloors(Problem([.. real, .. expectedWithin], start, end));
    }

    private static Session? Within(Session session, DateTimeOffset start, DateTimeOffset end)
    {
        var clipped = Clipping.To(session, start, end);
        if (clipped is null || session.Previous is not { } planned)
        {
            return clipped;
        }

        var outside = planned.EnergyBetween(session.Arrival, start) + planned.EnergyBetween(end, session.Departure);
        var left = Energy.Max(Energy.Zero, session.MinEnergy - outside);
        return clipped with
        {
            MinEnergy = session.Departure > end ? Energy.Min(left, planned.EnergyBetween(clipped.Arrival, end)) : left,
            MaxEnergy = Energy.Max(left, session.MaxEnergy - outside),
            Previous = null,
        };
    }

    private PlanInput WithFloors(PlanInput problem)
    {
        Dictionary<string, PowerPeriod> floors = [];
        foreach (ref readonly var need in Needs.AsSpan())
        {
            if (need is { Parts: [var rest, ..], Floor: { } floor })
            {
                floors.Add(rest.Id, floor);
            }
        }

        return UninterruptibleCharging.Impose(problem, floors);
    }

    /// <summary>
    /// The power that no plan may use: the fallbacks of idle chargers, and cars that cannot be steered.
    /// </summary>
    public List<FixedLoad> FixedLoads(DateTimeOffset start, DateTimeOffset end)
    {
        List<FixedLoad> loads = [];
        foreach (var (feederId, keptFree) in _input.KeptFree.Where(kept => _feeders.Contains(kept.Key)))
        {
            loads.Add(new(feederId, Schedule.Of(new PowerPeriod(start, end, keptFree)), IsDrawn: false));
        }

        for (var index = 0; index < Needs.Length; index++)
        {
            if (Needs[index].Fixed is { } power)
            {
                loads.Add(new(_input.Sessions[index].FeederId, power));
            }
        }

        return loads;
    }

    private PlanInput Problem(List<Session> sessions, DateTimeOffset start, DateTimeOffset end)
    {
        return new(_input.Feeders, sessions, PriceForecast.Cover(_input.Prices, start, end, _input.Settings))
        {
            Position = [.. _input.Position.Where(period => period.End > start && period.Start < end)],
            FixedLoads = FixedLoads(start, end),
        };
    }
}
