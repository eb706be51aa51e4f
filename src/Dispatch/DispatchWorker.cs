using System.Diagnostics;
using Aggregator.Domain;
using Aggregator.Storage;

namespace Aggregator.Dispatch;

/// <summary>
/// Stores setpoints, then publishes them. No charger can hear of a schedule that a later holder would not find booked.
/// </summary>
internal sealed class DispatchWorker(
    Database database,
    ChangeSignal signal,
    TimeProvider time,
    WorkerSettings workers,
    DispatchSettings settings,
    IPublisher publisher,
    DispatchTelemetry telemetry,
    ILogger<DispatchWorker> logger
) : TreeWorker("dispatch", database, signal, time, workers, logger)
{
    private static readonly TimeSpan ReportEvery = TimeSpan.FromSeconds(2);

    private long _reportedTimestamp;
    private DateTimeOffset _reportedAt;

    protected override Round Start(LiveState liveState, LeaseHolder lease)
    {
        var dispatcher = new Dispatcher(liveState, settings);
        var store = new DispatchStore(Database, lease, liveState);
        var outgoing = new SetpointPublisher(publisher, Logger);
        return async (changes, held, cancellation) =>
        {
            dispatcher.Notice(changes, held, Now());
            var batch = dispatcher.Next(Now(), canPublish: !outgoing.IsBusy);
            var hasWork = !batch.IsEmpty || outgoing.IsBusy;
            if (hasWork)
            {
                using var activity = batch.IsEmpty ? null : StartTrace(batch);
                await StoreAsync(batch, store, cancellation);
                if (await outgoing.AdvanceAsync(batch, cancellation) is { } outcome)
                {
                    await RecordAsync(outcome, dispatcher, store, cancellation);
                }
            }

            await ReportAsync(dispatcher, store, cancellation);
            return hasWork;
        };
    }

    private static Activity? StartTrace(DispatchBatch batch)
    {
        var activity = DispatchTelemetry.Traces.StartActivity("dispatch");
        activity?.SetTag("setpoints", batch.Setpoints.Count);
        activity?.SetTag("plan_ids", batch.Setpoints.Select(row => row.PlanId).OfType<long>().Distinct().ToArray());
        return activity;
    }

    private async Task StoreAsync(DispatchBatch batch, DispatchStore store, CancellationToken cancellation)
    {
        if (batch.IsEmpty)
        {
            return;
        }

        await store.StoreAsync(batch, cancellation);
        telemetry.Stored(batch);
        Signal.Pulse();
    }

    private async Task RecordAsync(
        PublishOutcome outcome,
        Dispatcher dispatcher,
        DispatchStore store,
        CancellationToken cancellation
    )
    {
        if (outcome.Refused is not { } refused)
        {
            dispatcher.NotPublished(outcome.Batch);
            return;
        }

        telemetry.Published(outcome.Batch, Now());
        await store.StoreAsync(dispatcher.Published(outcome.Batch, refused, Now()), cancellation);
    }

    private async Task ReportAsync(Dispatcher dispatcher, DispatchStore store, CancellationToken cancellation)
    {
        // A simulated clock may race or stand still.
        if (Stopwatch.GetElapsedTime(_reportedTimestamp) < ReportEvery && Now() - _reportedAt < ReportEvery)
        {
            return;
        }

        telemetry.Observe(dispatcher, Now());
        if (dispatcher.TakeLoads(Now()) is { Count: > 0 } loads)
        {
            await store.StoreAsync(loads, cancellation);
        }

        _reportedTimestamp = Stopwatch.GetTimestamp();
        _reportedAt = Now();
    }
}
