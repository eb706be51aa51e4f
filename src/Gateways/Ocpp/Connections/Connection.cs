using System.Diagnostics;
using System.Net.WebSockets;
using Aggregator.Domain;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Rpc;
using Aggregator.Gateways.Ocpp.Transactions;
using Aggregator.Storage;
using Microsoft.Extensions.Logging;

namespace Aggregator.Gateways.Ocpp.Connections;

/// <summary>
/// The life of one socket: one loop answers the charger's calls, and another steers it. Calls can cross, so neither
/// loop waits for the charger on the other's behalf. If either fails the socket is closed, and the charger keeps its
/// queue and its profiles until it is back.
/// </summary>
public sealed class Connection(
    ChargerLink link,
    IStationStore store,
    IAlertStore alerts,
    OcppSettings settings,
    TimeProvider time,
    ILogger<Connection> log
) : IDisposable
{
    // A charger that has rebooted must be answered first. One that only lost its socket may say nothing at all.
    private static readonly TimeSpan WaitForBoot = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan CheckAccessEvery = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan WaitForClose = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan WaitForQueue = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan NoteContactEvery = TimeSpan.FromMinutes(15);

    private readonly ChangeSignal _changed = new();
    private readonly TaskCompletionSource _hasSpoken = new(TaskCreationOptions.RunContinuationsAsynchronously);

    // Held from storing a call until its answer is out, so that no profile names a transaction that the charger has not
    // been told of.
    private readonly SemaphoreSlim _answering = new(1);
    private int _boots;
    private DateTimeOffset _contactNotedAt = link.OpenedAt;

    public void Wake() => _changed.Pulse();

    /// <param name="isStillAllowed">Asked from time to time, so that a revoked password ends the connection.</param>
    public async Task RunAsync(Func<CancellationToken, Task<bool>> isStillAllowed, CancellationToken cancellation)
    {
        using var end = new CancellationTokenSource();
        Task<string>[] loops = [AnswerAsync(end.Token), SendProfilesAsync(isStillAllowed, end.Token)];
        var status = WebSocketCloseStatus.NormalClosure;
        var reason = "";
        try
        {
            reason = await await Task.WhenAny(loops).WaitAsync(cancellation);
        }
        catch (Exception failure) when (failure is OperationCanceledException or WebSocketException)
        {
            status = WebSocketCloseStatus.EndpointUnavailable;
            reason = "The connection has ended.";
        }
        catch (Exception failure) when (failure is StorageUnavailableException || Database.IsOutage(failure))
        {
            // An error in answer would count as a failed attempt, and after a few of those the charger drops the
            // message.
            status = WebSocketCloseStatus.InternalServerError;
            reason = "The database is not available. Connect again later.";
        }
        finally
        {
            await link.Socket.CloseAsync(status, reason);

            // Cancelling a read resets the socket, and the reason would be lost on its way.
            await ((Task)loops[0].WaitAsync(WaitForClose, time, CancellationToken.None)).ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing
            );
            await end.CancelAsync();
            await ((Task)Task.WhenAll(loops)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        log.Disconnected(link.ChargerId, reason);
    }

    public void Dispose() => _answering.Dispose();

    private async Task<string> AnswerAsync(CancellationToken cancellation)
    {
        while (await link.Socket.ReceiveAsync(cancellation) is { } frame)
        {
            await RespondAsync(frame, cancellation);
            _hasSpoken.TrySetResult();
            await NoteContactAsync(cancellation);
        }

        return "The charger has left.";
    }

    /// <summary>Any call, even a heartbeat, keeps the charger's sessions from expiring.</summary>
    private async Task NoteContactAsync(CancellationToken cancellation)
    {
        if (time.Now() - _contactNotedAt >= NoteContactEvery)
        {
            _contactNotedAt = time.Now();
            await store.NoteContactAsync(link.ChargerId, _contactNotedAt, cancellation);
        }
    }

    /// <summary>Every call of the charger passes here, between the socket and the dialect.</summary>
    private Task RespondAsync(Frame frame, CancellationToken cancellation)
    {
        var response = frame is Call call
            ? link.Dialect.Handle(link.ChargerId, call.Action, call.Payload, settings, time.Now())
            : new ErrorResponse(link.Dialect.MalformedCode, ((Malformed)frame).Reason);
        return response switch
        {
            ImmediateResult result => link.Socket.SendAsync(Frame.WriteResult(frame.Id, result.Payload), cancellation),
            ErrorResponse error => link.Socket.SendAsync(
                Frame.WriteError(frame.Id, error.Code, error.Reason),
                cancellation
            ),
            StoredResult stored => ApplyAsync(frame.Id, stored, cancellation),
            _ => throw new UnreachableException(),
        };
    }

    /// <param name="callId">Null where there is no call to answer.</param>
    private async Task ApplyAsync(string? callId, StoredResult stored, CancellationToken cancellation)
    {
        await _answering.WaitAsync(cancellation);
        try
        {
            var (transactions, answer) = await store.ApplyAsync(link.ChargerId, stored, cancellation);
            foreach (var alert in transactions.Alerts)
            {
                await alerts.RaiseAsync(alert.Kind, alert.Detail, alert.FeederId, alert.SessionId, cancellation);
            }

            if (callId is not null)
            {
                await link.Socket.SendAsync(Frame.WriteResult(callId, answer), cancellation);
            }

            transactions.Remarks.ForEach(remark => log.Remark(link.ChargerId, remark));
            _boots += transactions.HasBooted ? 1 : 0;
            if (transactions.ProfilesMayChange || transactions.HasBooted)
            {
                Wake();
            }
        }
        finally
        {
            _answering.Release();
        }
    }

    private async Task<string> SendProfilesAsync(
        Func<CancellationToken, Task<bool>> isStillAllowed,
        CancellationToken cancellation
    )
    {
        await ChangeSignal.WaitAsync(_hasSpoken.Task, WaitForBoot, time, cancellation);
        var profiles = new ProfileSender(link, store, alerts, settings, time);
        int? bootsSeen = null;
        var checkAccessAt = time.Now() + CheckAccessEvery;
        while (true)
        {
            var wake = _changed.Next;
            var (view, bootsNow) = await ViewAsync(cancellation);
            if (view.Station.ConnectionId != link.Id)
            {
                return "A newer connection has taken over.";
            }

            if (time.Now() >= checkAccessAt)
            {
                checkAccessAt = time.Now() + CheckAccessEvery;
                if (!await isStillAllowed(cancellation))
                {
                    return "The password is no longer valid.";
                }
            }

            var reviewAt = ReviewAt(view);
            if (time.Now() >= reviewAt)
            {
                await ApplyAsync(callId: null, SilentTransactions.Review, cancellation);
            }
            else if (bootsNow != bootsSeen)
            {
                bootsSeen = bootsNow;
                await profiles.StartAsync(cancellation);
            }
            else if (!await profiles.SendNextAsync(view, cancellation))
            {
                var wait = Times.Min(Times.Min(profiles.DueAt, reviewAt), checkAccessAt) - time.Now();
                await ChangeSignal.WaitAsync(wake, wait > TimeSpan.Zero ? wait : TimeSpan.Zero, time, cancellation);
            }
        }
    }

    /// <summary>A charger that has just connected must first have time to send what it has queued.</summary>
    private DateTimeOffset ReviewAt(StationView view)
    {
        var dueAt = SilentTransactions.DueAt(view.Station, view.Sessions.Select(session => session.Transaction));
        return Times.Max(dueAt, link.OpenedAt + WaitForQueue);
    }

    private async Task<(StationView View, int Boots)> ViewAsync(CancellationToken cancellation)
    {
        await _answering.WaitAsync(cancellation);
        try
        {
            return (await store.ViewAsync(link.ChargerId, cancellation), _boots);
        }
        finally
        {
            _answering.Release();
        }
    }
}
