using Aggregator.Contracts;

namespace Aggregator.FaultSimulation;

public sealed class SafetyViolationException(string message) : Exception(message);

/// <summary>
/// Watches a run from outside. It knows what each charger really does, where the service knows only what it was told.
/// An overload is avoidable unless the setpoints behind it were issued before the dispatcher could read the change that
/// made it one. All schedules are step functions, so checking at every step of any of them is checking at every
/// instant.
/// </summary>
public sealed class SafetyCheck(IReadOnlyList<UnreliableCharger> chargers)
{
    private const double RoundingKw = 1e-9;

    private readonly Dictionary<string, List<SetpointIssued>> _issued = chargers.ToDictionary(
        car => car.Session.SessionId,
        _ => new List<SetpointIssued>()
    );
    private readonly Dictionary<string, long> _published = [];
    private readonly HashSet<string> _knownToHaveEnded = [];
    private KnownGrid _grid = new([]);
    private DateTimeOffset _knownSince = FaultInjector.Start;
    private Dictionary<UnreliableCharger, List<SetpointIssued>> _outstandingAtLastChange = [];

    /// <summary>The dispatcher has read a change of the grid.</summary>
    public void Learn(KnownGrid known, DateTimeOffset now)
    {
        CheckDrawn(now, isExcused: true);
        _grid = known;
        _knownSince = now;
        _outstandingAtLastChange = chargers.ToDictionary(charger => charger, Outstanding);
    }

    /// <summary>The dispatcher has read that these sessions ended, so their chargers may get a new car.</summary>
    public void LearnEnded(IEnumerable<string> sessionIds) => _knownToHaveEnded.UnionWith(sessionIds);

    /// <summary>
    /// Wherever a new setpoint is above the last, the worst that the chargers could do must fit every feeder above the
    /// car.
    /// </summary>
    public void Issued(SetpointIssued setpoint, DateTimeOffset now)
    {
        var charger = chargers.Single(car => car.Session.SessionId == setpoint.SessionId);
        var earlier = _issued[setpoint.SessionId];
        var last = earlier.LastOrDefault();
        Require(
            setpoint.Revision > (last?.Revision ?? 0),
            $"{Name(setpoint)} was issued after revision {last?.Revision}."
        );
        earlier.Add(setpoint);

        var outstanding = chargers.ToDictionary(
            car => car,
            car => _knownToHaveEnded.Contains(car.Session.SessionId) ? [car.Fallback] : Outstanding(car)
        );
        var path = _grid.Path(charger.Session.FeederId);
        var steps = outstanding.Values.SelectMany(all => all).Append(last ?? setpoint).SelectMany(Steps);
        var raisedAt = Instants(steps, now, DateTimeOffset.MaxValue).Where(time => Kw(setpoint, time) > Kw(last, time));
        foreach (var time in raisedAt)
        {
            Require(path.Count > 0, $"{Name(setpoint)} raises a car that is in no tree.");
            foreach (var feederId in path)
            {
                RequireFits(
                    Sum(feederId, car => Highest(outstanding[car], time)),
                    feederId,
                    time,
                    $"with {Name(setpoint)}, may draw"
                );
            }
        }
    }

    public void Published(SetpointIssued setpoint)
    {
        var stored = _issued[setpoint.SessionId].Find(known => known.Revision == setpoint.Revision);
        Require(
            stored is not null && stored.Periods.SequenceEqual(setpoint.Periods),
            $"{Name(setpoint)} was published but not stored."
        );
        Require(
            setpoint.Revision >= _published.GetValueOrDefault(setpoint.SessionId),
            $"{Name(setpoint)} was published after a later one."
        );
        _published[setpoint.SessionId] = setpoint.Revision;
    }

    /// <summary>
    /// Once all has been free of faults for a while, nothing is excused any more, and every charger follows its latest
    /// setpoint.
    /// </summary>
    public void Finish(DateTimeOffset now)
    {
        Learn(_grid, now);
        CheckDrawn(DateTimeOffset.MaxValue, isExcused: false);
        foreach (var charger in chargers.Where(charger => !charger.IsUnplugged))
        {
            var latest = _issued[charger.Session.SessionId].LastOrDefault();
            Require(
                charger.Revision == latest?.Revision,
                $"{charger.Session.SessionId} does not end on its latest setpoint."
            );
        }
    }

    private static void Require(bool holds, string violation)
    {
        if (!holds)
        {
            throw new SafetyViolationException(violation);
        }
    }

    private static string Name(SetpointIssued setpoint) => $"revision {setpoint.Revision} of {setpoint.SessionId}";

    private static double Kw(SetpointIssued? setpoint, DateTimeOffset time) =>
        setpoint?.Periods.FirstOrDefault(period => period.Start <= time && time < period.End)?.PowerKw ?? 0;

    private static double Highest(List<SetpointIssued>? setpoints, DateTimeOffset time) =>
        setpoints?.Max(setpoint => (double?)Kw(setpoint, time)) ?? 0;

    private static IEnumerable<DateTimeOffset> Steps(SetpointIssued setpoint) =>
        setpoint.Periods.SelectMany(period => new[] { period.Start, period.End });

    private void CheckDrawn(DateTimeOffset until, bool isExcused)
    {
        var steps = chargers
            .SelectMany(car => car.Drawn.Periods)
            .SelectMany(period => new[] { period.Start, period.End })
            .Concat(_outstandingAtLastChange.Values.SelectMany(all => all).SelectMany(Steps));
        foreach (var time in Instants(steps, _knownSince, until))
        {
            foreach (var feederId in _grid.Feeders)
            {
                var drawn = Sum(feederId, car => car.Drawn.At(time).Kilowatts);
                var issuedBefore = Sum(feederId, car => Highest(_outstandingAtLastChange.GetValueOrDefault(car), time));
                if (!isExcused || drawn > issuedBefore + RoundingKw)
                {
                    RequireFits(drawn, feederId, time, "draw");
                }
            }
        }
    }

    private void RequireFits(double kw, string feederId, DateTimeOffset time, string verb)
    {
        var headroom = _grid.HeadroomKw(feederId, time);
        if (kw > headroom + RoundingKw)
        {
            throw new SafetyViolationException(
                $"At {time:HH:mm:ss.fff} the cars below {feederId}, with {headroom} kW of headroom, {verb} {kw} kW."
            );
        }
    }

    private IEnumerable<DateTimeOffset> Instants(
        IEnumerable<DateTimeOffset> steps,
        DateTimeOffset from,
        DateTimeOffset until
    ) => steps.Concat(_grid.Instants).Append(from).Where(time => from <= time && time < until).Distinct();

    private List<SetpointIssued> Outstanding(UnreliableCharger charger) =>
        [
            .. _issued[charger.Session.SessionId]
                .Prepend(charger.Fallback)
                .Where(setpoint => charger.MayFollow(setpoint.Revision)),
        ];

    private double Sum(string feederId, Func<UnreliableCharger, double> kw) =>
        chargers.Where(charger => _grid.Path(charger.Session.FeederId).Contains(feederId)).Sum(kw);
}
