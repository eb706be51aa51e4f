using Aggregator.Contracts;
using Aggregator.Domain;
using Aggregator.Planning.Live;

namespace Aggregator.Studies.Simulation;

/// <summary>
/// The service's own ingest, planning and dispatch logic, in memory and on a clock that the caller moves. Work takes no
/// time.
/// </summary>
public sealed class SimulatedService
{
    private readonly SimulatedAggregation _aggregation;
    private readonly SimulatedDispatch _dispatch;
    private readonly Action<SetpointIssued> _deliver;

    /// <param name="deliver">
    /// Gets each setpoint as it is published. It may answer at once by <see cref="Ingest"/>.
    /// </param>
    /// <param name="history">Sessions that ended before the start.</param>
    public SimulatedService(
        DateTimeOffset start,
        LiveSettings settings,
        Action<SetpointIssued> deliver,
        IEnumerable<PastSession>? history = null
    )
    {
        Now = start;
        Store = new(history ?? []);
        _deliver = deliver;
        _aggregation = new(Store, settings);
        _dispatch = new(Store, new(), Publish);
    }

    public DateTimeOffset Now { get; private set; }

    /// <summary>When a worker next acts without being sent anything, as of the last <see cref="Settle"/>.</summary>
    public DateTimeOffset DueAt =>
        Times.Min(_aggregation.DueAt ?? DateTimeOffset.MaxValue, _dispatch.DueAt ?? DateTimeOffset.MaxValue);

    /// <summary>The plans, setpoints and alerts so far.</summary>
    public MemoryStore Store { get; }

    /// <summary>Takes a message. Those given before the next <see cref="Settle"/> count as one burst.</summary>
    /// <returns>Why it was rejected, if it was.</returns>
    public IReadOnlyList<FieldError> Ingest(InboundMessage message) => Store.Ingest(message, Now);

    /// <summary>Lets the workers do all that there is to do at this moment.</summary>
    public void Settle()
    {
        bool hasWorked;
        do
        {
            Store.CommitInput(Now);
            hasWorked = RunToIdle(_aggregation);
            hasWorked |= RunToIdle(_dispatch);
        } while (hasWorked);
    }

    /// <summary>
    /// Settles, and moves the clock, letting the workers act on their timers on the way. A timer at the very end is
    /// left for the next call, so that it and the messages of that moment make one plan.
    /// </summary>
    public void AdvanceTo(DateTimeOffset time)
    {
        while (Now < time)
        {
            Settle();
            Now = Times.Min(time, DueAt);
        }
    }

    private bool RunToIdle(SimulatedWorker worker)
    {
        var hasWorked = false;
        while (worker.Step(Now))
        {
            hasWorked = true;
        }

        return hasWorked;
    }

    private bool Publish(SetpointIssued setpoint)
    {
        _deliver(setpoint);
        return true;
    }
}
