using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Planning.Live;
using Aggregator.Studies.Simulation;

namespace Aggregator.FaultSimulation;

/// <param name="Violation">Null if the run was safe throughout and came to rest on its plan.</param>
public sealed record FaultReport(int Seed, string? Violation, int Setpoints, int HeldBack, int Retries, int Crashes);

/// <summary>
/// One seeded run of the real ingest, planning and dispatch logic among faults. The same seed gives the same run.
/// </summary>
public sealed class FaultRun
{
    private readonly FaultInjector _faults;
    private readonly MemoryStore _store = new([]);
    private readonly List<InboundMessage> _gridMessages = [];
    private readonly HashSet<string> _endedSessions = [];
    private readonly List<UnreliableCharger> _chargers;
    private readonly SafetyCheck _check;
    private readonly SimulatedWorker[] _workers;
    private readonly HashSet<SimulatedWorker> _busy = [];
    private readonly Action<string>? _log;
    private int _gridMessagesRead;
    private int _setpointsChecked;
    private int _crashes;

    private FaultRun(int seed, Func<StoredChanges, StoredChanges>? mutation, Action<string>? log)
    {
        _faults = new(seed);
        _log = log;
        _chargers = new RandomScenario(_faults, Ingest).Schedule();
        _check = new(_chargers);
        LiveSettings settings = new() { HorizonHours = 3, Reserve = _faults.Pick(0, 1) };
        SimulatedDispatch dispatch = new(_store, new(), TryPublish)
        {
            OnRead = changes => Read(mutation?.Invoke(changes) ?? changes),
        };
        _workers = [new SimulatedAggregation(_store, settings), dispatch];
    }

    /// <param name="mutation">Falsifies what the dispatcher reads, so that it breaks the safety rule.</param>
    /// <param name="log">Gets a line for each message, setpoint and crash.</param>
    public static FaultReport Of(
        int seed,
        Func<StoredChanges, StoredChanges>? mutation = null,
        Action<string>? log = null
    )
    {
        FaultRun run = new(seed, mutation, log);
        var violation = run.FindViolation();
        int Count(SetpointReason reason) => run._store.Setpoints.Count(setpoint => setpoint.Reason == reason);
        return new(
            seed,
            violation,
            run._store.Setpoints.Count,
            Count(SetpointReason.HeldBack),
            Count(SetpointReason.Retry),
            run._crashes
        );
    }

    private string? FindViolation()
    {
        try
        {
            _faults.RunToEnd();
            _check.Finish(_faults.Now);
        }
        catch (SafetyViolationException violation)
        {
            return violation.Message;
        }

        // Safety alone could be had by sending nothing.
        bool IsOffPlan(UnreliableCharger charger) =>
            charger.Drawn.DiffersFrom(_store.Plans[charger.Session.SessionId].Schedule, _faults.Now);
        var stuck = _chargers.Find(charger => !charger.IsUnplugged && IsOffPlan(charger));
        return stuck is null ? null : $"{stuck.Session.SessionId} does not end on its plan.";
    }

    private void Ingest(InboundMessage message)
    {
        Log("ingested", message);
        if (_store.Ingest(message, _faults.Now).Count > 0)
        {
            return;
        }

        _store.CommitInput(_faults.Now);
        if (message is FeederRegistered or FeederLimitUpdated or BaseLoadUpdated)
        {
            _gridMessages.Add(message);
        }

        if (message is SessionEnded end)
        {
            _endedSessions.Add(end.SessionId);
        }

        Array.ForEach(_workers, Wake);
    }

    private StoredChanges Read(StoredChanges changes)
    {
        if (_gridMessagesRead < _gridMessages.Count)
        {
            _gridMessagesRead = _gridMessages.Count;
            _check.Learn(new(_gridMessages), _faults.Now);
        }

        _check.LearnEnded(_endedSessions);
        return changes;
    }

    /// <summary>A publish that fails may have reached the broker all the same.</summary>
    private bool TryPublish(SetpointIssued setpoint)
    {
        _check.Published(setpoint);
        var charger = _chargers.Single(charger => charger.Session.SessionId == setpoint.SessionId);
        var isConfirmedByBroker = !(_faults.Loses() && _faults.Happens(charger.Confirms ? 0.2 : 0.8));
        if (isConfirmedByBroker && !charger.Confirms)
        {
            // Whoever sends no confirmations undertakes to deliver what the broker has taken.
            charger.Receive(setpoint);
        }

        _faults.SendOrLose(() => charger.Receive(setpoint));
        return isConfirmedByBroker;
    }

    private void Wake(SimulatedWorker worker)
    {
        if (_busy.Add(worker))
        {
            _faults.At(_faults.Now + _faults.DelayUpTo(0.2), () => Step(worker));
        }
    }

    private void Step(SimulatedWorker worker)
    {
        if (_faults.Crashes())
        {
            Log("crashed", worker.GetType().Name);
            _crashes++;
            worker.Crash();
            _faults.At(_faults.Now + _faults.DelayUpTo(40), () => Step(worker));
            return;
        }

        var head = _store.Head;
        var isAtWork = worker.Step(_faults.Now);
        while (_setpointsChecked < _store.Setpoints.Count)
        {
            var setpoint = _store.Setpoints[_setpointsChecked++].ToMessage();
            Log("issued", setpoint);
            _check.Issued(setpoint, _faults.Now);
        }

        if (isAtWork)
        {
            _faults.At(_faults.Now + _faults.DelayUpTo(_faults.Happens(0.02) ? 20 : 0.2), () => Step(worker));
        }
        else
        {
            _busy.Remove(worker);
            _faults.At(worker.DueAt ?? DateTimeOffset.MaxValue, () => Wake(worker));
        }

        if (_store.Head != head)
        {
            Array.ForEach(_workers, Wake);
        }
    }

    private void Log(string what, object subject) =>
        _log?.Invoke(
            $"{_faults.Now:HH:mm:ss.fff} {what} {System.Text.Json.JsonSerializer.Serialize(subject, WireJson.Options)}"
        );
}
