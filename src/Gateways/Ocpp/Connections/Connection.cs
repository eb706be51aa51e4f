using System.Net.WebSockets;
using Aggregator.Domain;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Rpc;
using Aggregator.Storage;
using Microsoft.Extensions.Logging;

namespace Aggregator.Gateways.Ocpp.Connections;

/// <summary>
/// The life of one socket: one loop answers the charger's calls, and another steers it. Calls can cross, so neither loop waits for the charger
/// on the other's behalf. If either fails the socket is closed, and the charger keeps its queue and its profiles until it is back.
/// </summary>
public sealed class Connection(
    ChargerLink link,
    StationStore store,
    AlertStore alerts,
    OcppSettings settings,
    TimeProvider time,
    ILogger<Connection> log
) : IDisposable
{
    // A charger that has rebooted must be answered first. One that only lost its socket may say nothing at all.
    private static readonly TimeSpan WaitForBoot = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LookAgainAfter = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan WaitForGoodbye = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan NoteContactEvery = TimeSpan.FromMinutes(15);

    private readonly ChangeSignal changed = new();
    private readonly TaskCompletionSource hasSpoken = new(TaskCreationOptions.RunContinuationsAsynchronously);

    // Held from booking a call until its answer is out, so that no profile names a transaction that the charger has not been told of.
    private readonly SemaphoreSlim answering = new(1);
    private int boots;
    private DateTimeOffset contactNotedAt = link.OpenedAt;

    public void Wake() => changed.Pulse();

    /// <param name="isStillAllowed">Asked from time to time, so that a revoked password ends the connection.</param>
    public async Task RunAsync(Func<CancellationToken, Task<bool>> isStillAllowed, CancellationToken cancellation)
    {
        using var end = new CancellationTokenSource();
        Task<string>[] loops = [AnswerAsync(end.Token), SteerAsync(isStillAllowed, end.Token)];
        var (status, reason) = (WebSocketCloseStatus.NormalClosure, "");
        try
        {
            reason = await await Task.WhenAny(loops).WaitAsync(cancellation);
        }
        catch (Exception failure) when (failure is OperationCanceledException or WebSocketException)
        {
            (status, reason) = (WebSocketCloseStatus.EndpointUnavailable, "The connection has ended.");
        }
        catch (Exception failure) when (failure is StorageUnavailableException || Database.IsOutage(failure))
        {
            // An error in answer would count as a failed attempt, and after a few of those the charger drops the message.
            (status, reason) = (
                WebSocketCloseStatus.InternalServerError,
                "The database is not available. Connect again later."
            );
        }
        finally
        {
            await link.Socket.CloseAsync(status, reason);

            // Cancelling a read resets the socket, and the reason would be lost on its way.
            await ((Task)loops[0].WaitAsync(WaitForGoodbye, time, CancellationToken.None)).ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing
            );
            await end.CancelAsync();
            await ((Task)Task.WhenAll(loops)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        log.Disconnected(link.ChargerId, reason);
    }

    public void Dispose() => answering.Dispose();

    private async Task<string> AnswerAsync(CancellationToken cancellation)
    {
        while (await link.Socket.ReceiveAsync(cancellation) is { } frame)
        {
            switch (HandlingOf(frame))
            {
                case Answer answer:
                    await link.Socket.SendAsync(Frame.WriteResult(frame.Id, answer.Payload), cancellation);
                    break;
                case Refusal refusal:
                    await link.Socket.SendAsync(Frame.WriteError(frame.Id, refusal.Code, refusal.Reason), cancellation);
                    break;
                case Booking booking:
                    await BookAsync(frame.Id, booking, cancellation);
                    break;
            }

            hasSpoken.TrySetResult();
            await NoteContactAsync(cancellation);
        }

        return "The charger has left.";
    }

    /// <summary>Any call, even a heartbeat, keeps the charger's sessions from expiring.</summary>
    private async Task NoteContactAsync(CancellationToken cancellation)
    {
        if (time.Now() - contactNotedAt >= NoteContactEvery)
        {
            contactNotedAt = time.Now();
            await store.NoteContactAsync(link.ChargerId, contactNotedAt, cancellation);
        }
    }

    private Handling HandlingOf(Frame frame) =>
        frame is Call call
            ? link.Dialect.Handle(link.ChargerId, call.Action, call.Payload, settings, time.Now())
            : new Refusal(link.Dialect.GarbledCode, ((Garbled)frame).Reason);

    private async Task BookAsync(string callId, Booking booking, CancellationToken cancellation)
    {
        await answering.WaitAsync(cancellation);
        try
        {
            var (ledger, answer) = await store.BookAsync(link.ChargerId, booking, cancellation);
            await link.Socket.SendAsync(Frame.WriteResult(callId, answer), cancellation);
            ledger.Remarks.ForEach(remark => log.Remark(link.ChargerId, remark));
            boots += ledger.HasBooted ? 1 : 0;
            if (ledger.NeedsSteering || ledger.HasBooted)
            {
                Wake();
            }
        }
        finally
        {
            answering.Release();
        }
    }

    private async Task<string> SteerAsync(
        Func<CancellationToken, Task<bool>> isStillAllowed,
        CancellationToken cancellation
    )
    {
        await ChangeSignal.WaitAsync(hasSpoken.Task, WaitForBoot, time, cancellation);
        var steering = new Steering(link, store, alerts, settings, time);
        int? bootsSeen = null;
        var checkAccessAt = time.Now() + LookAgainAfter;
        while (true)
        {
            var wake = changed.Next;
            var (view, bootsNow) = await ViewAsync(cancellation);
            if (view.Station.ConnectionId != link.Id)
            {
                return "A newer connection has taken over.";
            }

            if (time.Now() >= checkAccessAt)
            {
                checkAccessAt = time.Now() + LookAgainAfter;
                if (!await isStillAllowed(cancellation))
                {
                    return "The password is no longer valid.";
                }
            }

            if (bootsNow != bootsSeen)
            {
                bootsSeen = bootsNow;
                await steering.StartAsync(cancellation);
            }
            else if (!await steering.SendNextAsync(view, cancellation))
            {
                var wait = Times.Min(steering.DueAt, checkAccessAt) - time.Now();
                await ChangeSignal.WaitAsync(wake, wait > TimeSpan.Zero ? wait : TimeSpan.Zero, time, cancellation);
            }
        }
    }

    private async Task<(StationView View, int Boots)> ViewAsync(CancellationToken cancellation)
    {
        await answering.WaitAsync(cancellation);
        try
        {
            return (await store.ViewAsync(link.ChargerId, cancellation), boots);
        }
        finally
        {
            answering.Release();
        }
    }
}
