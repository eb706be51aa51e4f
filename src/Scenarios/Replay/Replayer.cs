using Aggregator.Contracts;
using Aggregator.Formats;
using Aggregator.Planning;
using Aggregator.Planning.Live;
using Aggregator.Scenarios.Simulation;

namespace Aggregator.Scenarios.Replay;

/// <summary>
/// Plays a scenario to the service's own logic on a simulated clock. Limits, base load and prices are known from the start.
/// A session is known from its arrival, and not a moment before.
/// </summary>
internal sealed class Replayer
{
    private readonly PlanInput _scenario;
    private readonly Dictionary<string, SimulatedCharger> _chargers;
    private readonly SimulatedService _service;

    private Replayer(PlanInput scenario, IEnumerable<PastSession> history, LiveSettings settings)
    {
        (_scenario, _chargers) = (scenario, scenario.Sessions.ToDictionary(session => session.Id, _ => new SimulatedCharger()));
        _service = new(scenario.Start, settings, setpoint => _chargers[setpoint.SessionId].Follow(setpoint, setpoint.IssuedAt), history);
    }

    /// <summary>What the cars really drew.</summary>
    /// <param name="progress">Told the share of the arrivals and departures that is done.</param>
    /// <exception cref="BadInputException">The service refuses some of the scenario.</exception>
    public static Plan Run(PlanInput scenario, IEnumerable<PastSession> history, LiveSettings settings, Action<double>? progress = null) =>
        new Replayer(scenario, history, settings).Run(progress);

    private Plan Run(Action<double>? progress)
    {
        Send(ScenarioMessages.Grid(_scenario));
        var events = ScenarioMessages.Sessions(_scenario).OrderBy(entry => entry.Message.OccurredAt).ToList();
        foreach (var (index, entry) in events.Index())
        {
            _service.AdvanceTo(entry.Message.OccurredAt);
            if (entry.Message is SessionEnded ended)
            {
                _chargers[ended.SessionId].Unplug(ended.OccurredAt);
            }

            Send([entry]);
            progress?.Invoke((index + 1.0) / events.Count);
        }

        Schedule[] drawn = [.. _scenario.Sessions.Select(session => _chargers[session.Id].Drawn)];
        return new(drawn, Misses.InHindsight(_scenario, drawn));
    }

    private void Send(IEnumerable<(string Subject, InboundMessage Message)> messages) => BadInputException.ThrowIfAny(
        messages.SelectMany(entry => _service.Ingest(entry.Message).Select(error =>
            new FileFault(null, $"The service would refuse {entry.Subject}: {error.Field} {error.Reason}."))));
}
