using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Formats;
using Aggregator.Planning;
using Aggregator.Planning.Live;
using Aggregator.Studies.Simulation;

namespace Aggregator.Studies.Replay;

/// <summary>
/// Plays a scenario to the service's own logic on a simulated clock. Limits and base load are known from the start,
/// prices from their publication, and a session from its arrival.
/// </summary>
public sealed class Replayer
{
    // Each distinct time costs a plan, so all chargers report on the same ticks, and idle ones on fewer.
    private static readonly TimeSpan ReadingInterval = Times.QuarterHour;
    private static readonly TimeSpan IdleReadingInterval = TimeSpan.FromHours(1);

    private readonly PlanInput _scenario;
    private readonly SimulatedService _service;
    private readonly Dictionary<string, SimulatedCar> _cars;
    private readonly HashSet<SimulatedCar> _pluggedIn = [];

    // A newer setpoint may have moved a car's stop, which leaves its older entry here stale.
    private readonly PriorityQueue<SimulatedCar, DateTimeOffset> _stops = new();

    private Replayer(PlanInput scenario, IEnumerable<PastSession> history, LiveSettings settings)
    {
        _scenario = scenario;
        _cars = scenario.Sessions.ToDictionary(session => session.Id, session => new SimulatedCar(session));
        _service = new(scenario.Start, settings, Deliver, history);
    }

    /// <summary>What the cars really drew.</summary>
    /// <param name="pastPrices">Prices from before the start, which the service's estimates go by.</param>
    /// <param name="progress">Told the share of the arrivals and departures that is done.</param>
    /// <exception cref="BadInputException">The service refuses some of the scenario.</exception>
    public static Plan Run(
        PlanInput scenario,
        IEnumerable<PastSession> history,
        LiveSettings settings,
        Stated stated = Stated.All,
        IEnumerable<PricePeriod>? pastPrices = null,
        Action<double>? progress = null
    )
    {
        var replayer = new Replayer(stated.ApplyTo(scenario), history, settings);
        replayer.Send(ScenarioMessages.Feeders(scenario));
        replayer.Send(ScenarioMessages.Prices(scenario.Start, pastPrices ?? []));
        var events = PriceCalendar
            .Publications(scenario, settings.Zone())
            .SelectMany(prices => ScenarioMessages.Prices(prices.Key, prices))
            .Concat(ScenarioMessages.Sessions(scenario, stated))
            .OrderBy(entry => entry.Message.OccurredAt)
            .ThenBy(entry => entry.Message is SessionStarted);
        return replayer.Play([.. events], progress);
    }

    private Plan Play(List<(string Subject, InboundMessage Message)> events, Action<double>? progress)
    {
        foreach (var (index, (subject, message)) in events.Index())
        {
            AdvanceTo(message.OccurredAt);
            Send([(subject, ApplyToCar(message))]);
            progress?.Invoke((index + 1.0) / events.Count);
        }

        Schedule[] drawn = [.. _scenario.Sessions.Select(session => _cars[session.Id].Drawn)];
        return new(drawn, PlanDiagnosis.InHindsight(_scenario, drawn));
    }

    /// <summary>Plugs a car in or out, and gives the message as its charger sends it.</summary>
    private InboundMessage ApplyToCar(InboundMessage message)
    {
        switch (message)
        {
            case SessionStarted started:
                _pluggedIn.Add(_cars[started.SessionId]);
                return started;
            case SessionEnded ended:
                var car = _cars[ended.SessionId];
                _pluggedIn.Remove(car);
                return ended with { DeliveredKwh = car.Drawn.Energy.KilowattHours };
            default:
                return message;
        }
    }

    /// <summary>
    /// Moves the clock from one reading or timer to the next, since any plan may change when a car is full.
    /// </summary>
    private void AdvanceTo(DateTimeOffset time)
    {
        while (_service.Now < time)
        {
            _service.Settle();
            var tick = _pluggedIn.Count == 0 ? time : _service.Now.Floor(ReadingInterval) + ReadingInterval;
            _service.AdvanceTo(Times.Min(Times.Min(time, tick), Times.Min(_service.DueAt, NextStop())));
            Send(
                CarsToRead(_service.Now).Select(car => ("a meter reading", (InboundMessage)car.Reading(_service.Now)))
            );
        }
    }

    private HashSet<SimulatedCar> CarsToRead(DateTimeOffset now)
    {
        HashSet<SimulatedCar> due = [];
        while (NextStop() <= now)
        {
            due.Add(_stops.Dequeue());
        }

        if (now == now.Floor(IdleReadingInterval))
        {
            due.UnionWith(_pluggedIn);
        }
        else if (now == now.Floor(ReadingInterval))
        {
            due.UnionWith(_pluggedIn.Where(car => car.HasDrawnBetween(now - (2 * ReadingInterval), now)));
        }

        return due;
    }

    private DateTimeOffset NextStop()
    {
        while (_stops.TryPeek(out var car, out var time))
        {
            if (car.StopsAt == time)
            {
                return time;
            }

            _stops.Dequeue();
        }

        return DateTimeOffset.MaxValue;
    }

    private void Deliver(SetpointIssued setpoint)
    {
        var car = _cars[setpoint.SessionId];
        var before = car.StopsAt;
        car.Follow(setpoint);
        if (car.StopsAt is { } stop && stop != before && stop >= _service.Now)
        {
            _stops.Enqueue(car, stop);
        }
    }

    private void Send(IEnumerable<(string Subject, InboundMessage Message)> messages)
    {
        List<FileFault> faults = [];
        foreach (var (subject, message) in messages)
        {
            foreach (var error in _service.Ingest(message))
            {
                faults.Add(new(null, $"The service would refuse {subject}: {error.Field} {error.Reason}."));
            }
        }

        BadInputException.ThrowIfAny(faults);
    }
}
