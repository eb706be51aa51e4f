using Aggregator.Contracts;
using Aggregator.Dispatch.Safety;
using Aggregator.Domain;
using Aggregator.Flexibility;
using Aggregator.Planning.Live;
using Aggregator.Studies.Simulation;

namespace Aggregator.FaultSimulation;

/// <param name="Violation">Null if the run was safe throughout and came to rest on its plan.</param>
public sealed record FaultReport(int Seed, string? Violation, int Setpoints, int HeldBack, int Retries, int Crashes);

/// <summary>One seeded run of the real ingest, planning and dispatch logic among faults. The same seed gives the same run.</summary>
public sealed class FaultRun
{
    private readonly Weather weather;
    private readonly MemoryStore store = new([]);
    private readonly List<InboundMessage> gridMessages = [];
    private readonly HashSet<string> endedSessions = [];
    private readonly List<UnreliableCharger> chargers;
    private readonly SafetyCheck check;
    private readonly SimulatedWorker[] workers;
    private readonly HashSet<SimulatedWorker> busy = [];
    private readonly Action<string>? log;
    private int gridMessagesRead;
    private int setpointsChecked;
    private int crashes;

    private FaultRun(int seed, Func<StoredChanges, StoredChanges>? sabotage, Action<string>? log)
    {
        (weather, this.log) = (new(seed), log);
        chargers = new Script(weather, Ingest).Stage();
        check = new(chargers);
        LiveSettings settings = new() { HorizonHours = 3, Reserve = weather.Pick(0, 1) };
        SimulatedDispatch dispatch = new(store, new(), TryPublish)
        {
            OnRead = changes => Read(sabotage?.Invoke(changes) ?? changes),
        };
        workers = [new SimulatedAggregation(store, settings), dispatch];
    }

    /// <param name="sabotage">Falsifies what the dispatcher reads, so that it breaks the safety rule.</param>
    /// <param name="log">Gets a line for each message, setpoint and crash.</param>
    public static FaultReport Of(
        int seed,
        Func<StoredChanges, StoredChanges>? sabotage = null,
        Action<string>? log = null
    )
    {
        FaultRun run = new(seed, sabotage, log);
        var violation = run.FindViolation();
        int Count(SetpointReason reason) => run.store.Setpoints.Count(setpoint => setpoint.Reason == reason);
        return new(
            seed,
            violation,
            run.store.Setpoints.Count,
            Count(SetpointReason.HeldBack),
            Count(SetpointReason.Retry),
            run.crashes
        );
    }

    private string? FindViolation()
    {
        try
        {
            weather.RunToEnd();
            check.Finish(weather.Now);
        }
        catch (SafetyViolationException violation)
        {
            return violation.Message;
        }

        // Safety alone could be had by sending nothing.
        return
            chargers.Find(car =>
                !car.IsUnplugged && car.Drawn.DiffersFrom(store.Plans[car.Session.SessionId].Schedule, weather.Now)
            )
                is { } stuck
            ? $"{stuck.Session.SessionId} does not end on its plan."
            : null;
    }

    private void Ingest(InboundMessage message)
    {
        Log("ingested", message);
        if (store.Ingest(message, weather.Now).Count > 0)
        {
            return;
        }

        store.CommitInput(weather.Now);
        if (message is FeederRegistered or FeederLimitUpdated or BaseLoadUpdated)
        {
            gridMessages.Add(message);
        }

        if (message is SessionEnded end)
        {
            endedSessions.Add(end.SessionId);
        }

        Array.ForEach(workers, Wake);
    }

    private StoredChanges Read(StoredChanges changes)
    {
        if (gridMessagesRead < gridMessages.Count)
        {
            gridMessagesRead = gridMessages.Count;
            check.Learn(new(gridMessages), weather.Now);
        }

        check.LearnEnded(endedSessions);
        return changes;
    }

    /// <summary>A publish that fails may have reached the broker all the same.</summary>
    private bool TryPublish(SetpointIssued setpoint)
    {
        check.Published(setpoint);
        var charger = chargers.Single(charger => charger.Session.SessionId == setpoint.SessionId);
        var isConfirmedByBroker = !(weather.Loses() && weather.Happens(charger.Confirms ? 0.2 : 0.8));
        if (isConfirmedByBroker && !charger.Confirms)
        {
            // Whoever sends no confirmations undertakes to deliver what the broker has taken.
            charger.Receive(setpoint);
        }

        weather.SendOrLose(() => charger.Receive(setpoint));
        return isConfirmedByBroker;
    }

    private void Wake(SimulatedWorker worker)
    {
        if (busy.Add(worker))
        {
            weather.At(weather.Now + weather.UpTo(0.2), () => Step(worker));
        }
    }

    private void Step(SimulatedWorker worker)
    {
        if (weather.Crashes())
        {
            Log("crashed", worker.GetType().Name);
            crashes++;
            worker.Crash();
            weather.At(weather.Now + weather.UpTo(40), () => Step(worker));
            return;
        }

        var head = store.Head;
        var isAtWork = worker.Step(weather.Now);
        while (setpointsChecked < store.Setpoints.Count)
        {
            var setpoint = store.Setpoints[setpointsChecked++].ToMessage();
            Log("issued", setpoint);
            check.Issued(setpoint, weather.Now);
        }

        if (isAtWork)
        {
            weather.At(weather.Now + weather.UpTo(weather.Happens(0.02) ? 20 : 0.2), () => Step(worker));
        }
        else
        {
            busy.Remove(worker);
            weather.At(worker.DueAt ?? DateTimeOffset.MaxValue, () => Wake(worker));
        }

        if (store.Head != head)
        {
            Array.ForEach(workers, Wake);
        }
    }

    private void Log(string what, object subject) =>
        log?.Invoke(
            $"{weather.Now:HH:mm:ss.fff} {what} {System.Text.Json.JsonSerializer.Serialize(subject, WireJson.Options)}"
        );
}
