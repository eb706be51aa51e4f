using Aggregator.Domain;
using Aggregator.Flexibility;

namespace Aggregator.Studies.Replay;

/// <summary>
/// Plain load balancing of one feeder tree, which knows neither prices nor departures nor needs. It shares the headroom
/// anew whenever a car comes, leaves or is full, and whenever a headroom changes. Cars whose minimum powers do not all
/// fit take turns.
/// </summary>
public sealed class EqualShares
{
    // Sharing anew touches every car. With more cars than this, an event waits a second for every twenty of them, so
    // that the work for a day stays bounded. A change of headroom never waits.
    private const int MostCarsSharedAtOnce = 500;
    private const int CarsPerSecondOfDelay = 20;

    private static readonly TimeSpan Turn = Times.QuarterHour;

    private readonly SharedHeadroom _headroom;
    private readonly Queue<Car> _coming;

    // The cars that still draw, in the order in which they are let charge.
    private List<Car> _queue = [];

    private EqualShares(SharedHeadroom headroom, IEnumerable<Car> cars)
    {
        _headroom = headroom;
        _coming = new(cars.OrderBy(car => car.Session.Arrival));
    }

    public static Plan Plan(PlanInput scenario)
    {
        var forest = new FeederTree(scenario.Feeders);
        var cars = scenario.Sessions.Select(session => new Car(session)).ToList();
        var byFeeder = cars.Where(car => car.Wanted > Energy.Zero && car.Session.MaxPower > Power.Zero)
            .ToLookup(car => car.Session.FeederId);
        Parallel.ForEach(forest.Children(FeederTree.None), root =>
        {
            var feeders = forest.Subtree(root);
            var headroom = new SharedHeadroom(feeders, scenario.Start, scenario.End);
            new EqualShares(headroom, feeders.SelectMany(feeder => byFeeder[feeder.Id])).Run(
                scenario.Start,
                scenario.End
            );
        });
        return new(cars.ConvertAll(car => Schedule.Of([.. car.Drawn])), []);
    }

    private DateTimeOffset NextArrival => _coming.TryPeek(out var car) ? car.Session.Arrival : DateTimeOffset.MaxValue;

    private void Run(DateTimeOffset start, DateTimeOffset end)
    {
        for (var now = start; now < end; )
        {
            while (NextArrival <= now)
            {
                _queue.Add(_coming.Dequeue());
            }

            _queue.RemoveAll(car => car.Wanted <= Energy.Zero || car.Session.Departure <= now);
            now = _queue.Count == 0 ? NextArrival : ChargeUntilNextEvent(now);
        }
    }

    private DateTimeOffset ChargeUntilNextEvent(DateTimeOffset now)
    {
        var headroomChanges = _headroom.MoveTo(now);
        var powers = _headroom.Share(_queue.ConvertAll(car => car.Session));
        var turnEnds = powers.Contains(Power.Zero) ? now.Floor(Turn) + Turn : DateTimeOffset.MaxValue;
        var nextEvent = NextArrival;
        foreach (var (car, power) in _queue.Zip(powers))
        {
            nextEvent = Times.Min(nextEvent, car.DoneAt(now, power));
        }

        if (_queue.Count > MostCarsSharedAtOnce)
        {
            nextEvent = Times.Max(
                nextEvent,
                now.AddSeconds(Math.Min(_queue.Count / CarsPerSecondOfDelay, Turn.TotalSeconds))
            );
        }

        var until = Times.Min(nextEvent, Times.Min(headroomChanges, turnEnds));
        foreach (var (car, power) in _queue.Zip(powers))
        {
            car.Take(new(now, Times.Min(until, car.Session.Departure), power));
        }

        if (until == turnEnds)
        {
            // Those who waited go first. The sort is stable, so each group keeps its order.
            _queue = [.. _queue.Zip(powers).OrderBy(pair => pair.Second > Power.Zero).Select(pair => pair.First)];
        }

        return until;
    }

    private sealed class Car(Session session)
    {
        public Session Session => session;

        public Energy Wanted { get; private set; } = session.MinEnergy;

        public List<PowerPeriod> Drawn { get; } = [];

        /// <summary>When it is full at a power, or leaves.</summary>
        public DateTimeOffset DoneAt(DateTimeOffset now, Power power)
        {
            var seconds = power > Power.Zero ? ((Wanted.Millijoules - 1) / power.Milliwatts) + 1 : long.MaxValue;
            return seconds < (session.Departure - now).TotalSeconds ? now.AddSeconds(seconds) : session.Departure;
        }

        public void Take(PowerPeriod offer)
        {
            var (period, isFull) = Intake.Of(session, Wanted, offer);
            Wanted = isFull ? Energy.Zero : Wanted - period.Energy;
            if (Drawn is [.., var last] && last.End == period.Start && last.Power == period.Power)
            {
                Drawn[^1] = last with { End = period.End };
            }
            else if (period.Power > Power.Zero)
            {
                Drawn.Add(period);
            }
        }
    }
}
