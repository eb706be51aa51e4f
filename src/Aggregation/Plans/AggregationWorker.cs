using Aggregator.Aggregation.Bids;
using Aggregator.Domain;
using Aggregator.Planning.Live;
using Aggregator.Storage;

namespace Aggregator.Aggregation.Plans;

/// <summary>
/// Plans the trees that this process holds. Whatever arrives during a plan is seen by the next, so a burst becomes one
/// plan.
/// </summary>
internal sealed partial class AggregationWorker(
    Database database,
    ChangeSignal signal,
    TimeProvider time,
    WorkerSettings workers,
    LiveSettings settings,
    PlanTelemetry telemetry,
    SharedLiveState forBids,
    ILogger<AggregationWorker> logger
) : TreeWorker("aggregation", database, signal, time, workers, logger)
{
    /// <summary>
    /// Plans tend to run out together. Looking at the input again after this many lets a tree with new input go ahead
    /// of the rest.
    /// </summary>
    private const int TreesPerRound = 64;

    private Histories? _histories;
    private Task<Histories>? _loading;

    protected override Round Start(LiveState liveState, LeaseHolder lease)
    {
        var planners = new TreePlanners(liveState, settings);
        var store = new PlanStore(Database, lease, liveState, Signal);
        return async (changes, held, cancellation) =>
        {
            var past = await HistoriesAsync(cancellation);
            forBids.Lend(liveState, changes, past);
            planners.Notice(changes, held);
            var due = planners.Due(Now());
            var batches = new PlanBatch[Math.Min(due.Count, TreesPerRound)];
            Parallel.For(0, batches.Length, index => batches[index] = Plan(due[index], past));
            await store.StoreAsync(batches, cancellation);
            telemetry.Observe(planners.Totals);
            return due.Count > batches.Length;
        };
    }

    [LoggerMessage(LogLevel.Error, "The tree under {RootId} could not be planned")]
    private static partial void LogNotPlanned(ILogger logger, string rootId, Exception failure);

    private PlanBatch Plan(TreePlanner planner, Histories past)
    {
        using var activity = PlanTelemetry.Traces.StartActivity("plan");
        try
        {
            var batch = planner.Plan(past, Now());
            activity?.SetTag("root_id", planner.RootId).SetTag("input_revision", batch.Plan.InputRevision);
            activity?.SetTag("sessions", batch.Plan.Sessions).SetTag("changed", batch.Plan.Changed);
            telemetry.Planned(batch);
            return batch with { Plan = batch.Plan with { TraceParent = activity?.Id } };
        }
        catch (Exception failure)
        {
            activity?.AddException(failure);
            LogNotPlanned(Logger, planner.RootId, failure);
            return planner.GiveUp(failure, Now());
        }
    }

    /// <summary>Only the first load is waited for. Later ones run beside the plans.</summary>
    private async Task<Histories> HistoriesAsync(CancellationToken cancellation)
    {
        var now = Now();
        _histories ??= await Histories.LoadAsync(Database, now, settings, cancellation);
        if (_loading is { IsCompleted: true } loaded)
        {
            _loading = null;
            _histories = await loaded;
        }
        else if (now >= _histories.StaleAt)
        {
            _loading ??= Task.Run(() => Histories.LoadAsync(Database, now, settings, cancellation), cancellation);
        }

        return _histories;
    }
}
