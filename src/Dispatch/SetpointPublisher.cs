using Aggregator.Contracts;
using Aggregator.Domain;

namespace Aggregator.Dispatch;

/// <param name="Refused">The sessions whose setpoint a queue refused, or null if the broker is away.</param>
internal sealed record PublishOutcome(DispatchBatch Batch, HashSet<string>? Refused);

/// <summary>
/// Publishes one batch at a time, beside the worker's rounds. OCPP chargers get their setpoints from the database, so
/// a broker that is away must not hold up the storing of new ones. All waits here are in real time.
/// </summary>
internal sealed partial class SetpointPublisher(IPublisher publisher, ILogger logger)
{
    /// <summary>
    /// A round waits this long for a broker that has been answering. Storing thus keeps pace with publishing, and a cut
    /// finds no backlog of routine setpoints ahead of it.
    /// </summary>
    private static readonly TimeSpan UsualWait = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan IdleWait = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan PublishWithin = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan RepublishAfter = TimeSpan.FromSeconds(1);

    private Task<PublishOutcome>? _underWay;
    private bool _isBrokerAway;

    public bool IsBusy => _underWay is not null;

    /// <summary>Starts to publish a stored batch's setpoints, if any, and waits a little for the broker.</summary>
    /// <returns>The outcome of this batch or of an earlier one, or null if there is none yet.</returns>
    public async Task<PublishOutcome?> AdvanceAsync(DispatchBatch batch, CancellationToken cancellation)
    {
        var wait = batch.IsEmpty ? IdleWait : TimeSpan.Zero;
        if (batch.Outgoing.Count > 0)
        {
            _underWay = PublishAsync(batch, batch.Messages(), cancellation);
            wait = _isBrokerAway ? TimeSpan.Zero : UsualWait;
        }

        if (_underWay is not { } underWay)
        {
            return null;
        }

        Task waiting = underWay.WaitAsync(wait, cancellation);
        await waiting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!underWay.IsCompleted)
        {
            return null;
        }

        _underWay = null;
        var outcome = await underWay;
        _isBrokerAway = outcome.Refused is null;
        return outcome;
    }

    [LoggerMessage(
        LogLevel.Warning,
        "{Count} setpoints are stored but could not be published, and will be tried again: {Cause}"
    )]
    private static partial void LogNotPublished(ILogger logger, int count, string cause);

    private async Task<PublishOutcome> PublishAsync(
        DispatchBatch batch,
        List<SetpointIssued> messages,
        CancellationToken cancellation
    )
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(PublishWithin);
        try
        {
            var refused = await publisher.OfferAsync(messages, setpoint => setpoint.ChargerId, timeout.Token);
            return new(batch, [.. refused.Select(setpoint => setpoint.SessionId)]);
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            LogNotPublished(logger, messages.Count, failure.Message);
            await Task.Delay(RepublishAfter, cancellation);
            return new(batch, Refused: null);
        }
    }
}
