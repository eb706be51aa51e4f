using System.Diagnostics;
using Aggregator.Dispatch.Safety;
using Aggregator.Domain;
using Aggregator.Storage;
using Microsoft.Extensions.Logging;

namespace Aggregator.Dispatch;

/// <summary>
/// Stores setpoints, then publishes them. No charger can hear of a schedule that a later holder would not find booked.
/// </summary>
internal sealed partial class DispatchWorker(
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

    private long _reportedTimestamp;
    private DateTimeOffset _reportedAt;

    protected override Round Start(LiveState liveState, LeaseHolder lease)
    {
        var dispatcher = new Dispatcher(liveState, settings);
        var store = new DispatchStore(Database, lease, liveState);
        return async (changes, held, cancellation) =>
        {
            dispatcher.Notice(changes, held, Now());
            var batch = dispatcher.Next(Now());
            var hasWorked = !batch.IsEmpty;
            if (hasWorked)
            {
                await SendAsync(batch, dispatcher, store, cancellation);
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

    private async Task SendAsync(
        DispatchBatch batch,
        Dispatcher dispatcher,
        DispatchStore store,
        CancellationToken cancellation
    )
    {
        using var activity = DispatchTelemetry.Traces.StartActivity("dispatch");
        activity?.SetTag("setpoints", batch.Setpoints.Count);
        activity?.SetTag("plan_ids", batch.Setpoints.Select(row => row.PlanId).OfType<long>().Distinct().ToArray());
        await store.StoreAsync(batch, cancellation);
        telemetry.Stored(batch);
        Signal.Pulse();
        if (batch.Outgoing.Count == 0)
        {
            return;
        }

        var refused = await TryPublishAsync(dispatcher, batch, cancellation);
        if (refused is not null)
        {
            telemetry.Published(batch, Now());
            await store.StoreAsync(dispatcher.Published(batch, refused, Now()), cancellation);
        }
    }

    /// <returns>The sessions whose setpoint a queue refused, or null if the broker is away.</returns>
    private async Task<HashSet<string>?> TryPublishAsync(
        Dispatcher dispatcher,
        DispatchBatch batch,
        CancellationToken cancellation
    )
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(PublishWithin);
        try
        {
            var refused = await publisher.OfferAsync(batch.Messages(), setpoint => setpoint.ChargerId, timeout.Token);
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
