using System.Diagnostics;
using Aggregator.Dispatch.Safety;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.Extensions.Logging;

namespace Aggregator.Dispatch;

/// <summary>Stores setpoints, then publishes them. No charger can hear of a schedule that a later holder would not find booked.</summary>
public sealed partial class DispatchWorker(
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
    private static readonly TimeSpan PublishWithin = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan RepublishAfter = TimeSpan.FromSeconds(1);

    private (long Timestamp, DateTimeOffset Time) reported;

    protected override Round Start(LiveState liveState, LeaseHolder lease)
    {
        var (dispatcher, store) = (new Dispatcher(liveState, settings), new DispatchStore(Database, lease, liveState));
        return async (changes, held, cancellation) =>
        {
            dispatcher.Notice(changes, held, Now());
            var batch = dispatcher.Next(Now());
            var hasWorked = !batch.IsEmpty;
            if (hasWorked)
            {
                using var activity = DispatchTelemetry.Traces.StartActivity("dispatch");
                activity?.SetTag("setpoints", batch.Setpoints.Count);
                activity?.SetTag(
                    "plan_ids",
                    batch.Setpoints.Select(row => row.PlanId).OfType<long>().Distinct().ToArray()
                );
                await store.StoreAsync(batch, cancellation);
                telemetry.Stored(batch);
                Signal.Pulse();
                if (batch.Outgoing.Count > 0 && await TryPublishAsync(dispatcher, batch, cancellation) is { } refused)
                {
                    telemetry.Published(batch, Now());
                    await store.StoreAsync(dispatcher.Published(batch, refused, Now()), cancellation);
                }
            }

            await ReportAsync(dispatcher, store, cancellation);
            return hasWorked;
        };
    }

    [LoggerMessage(
        LogLevel.Warning,
        "{Count} setpoints are stored but could not be published, and will be tried again: {Cause}"
    )]
    private static partial void LogNotPublished(ILogger logger, int count, string cause);

    /// <returns>The sessions whose setpoint a queue refused, or null if the broker is away.</returns>
    private async Task<HashSet<string>?> TryPublishAsync(
        Dispatcher dispatcher,
        DispatchBatch batch,
        CancellationToken cancellation
    )
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(PublishWithin);
        try
        {
            var refused = await publisher.OfferAsync(batch.Messages(), setpoint => setpoint.ChargerId, patience.Token);
            return [.. refused.Select(setpoint => setpoint.SessionId)];
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            LogNotPublished(Logger, batch.Outgoing.Count, failure.Message);
            dispatcher.NotPublished(batch);
            await Task.Delay(RepublishAfter, cancellation);
            return null;
        }
    }

    private async Task ReportAsync(Dispatcher dispatcher, DispatchStore store, CancellationToken cancellation)
    {
        // A simulated clock may race or stand still.
        if (Stopwatch.GetElapsedTime(reported.Timestamp) < ReportEvery && Now() - reported.Time < ReportEvery)
        {
            return;
        }

        telemetry.Observe(dispatcher, Now());
        if (dispatcher.TakeLoads(Now()) is { Count: > 0 } loads)
        {
            await store.StoreAsync(loads, cancellation);
        }

        reported = (Stopwatch.GetTimestamp(), Now());
    }
}
