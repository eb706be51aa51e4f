using System.Diagnostics;
using System.Net.WebSockets;
using Aggregator.Domain;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Inventory;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Relay;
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
    private const int LongestAction = 64;

    private static readonly TimeSpan CheckAccessEvery = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan WaitForClose = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan WaitForQueue = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan NoteContactEvery = TimeSpan.FromMinutes(15);

    private readonly ChargerAlerts _alerts = new(link.ChargerId, store, alerts, log);
    private readonly ChangeSignal _changed = new();
    private readonly TaskCompletionSource _hasSpoken = new(TaskCreationOptions.RunContinuationsAsynchronously);

    // Held from storing a call until its answer is out, so that no profile names a transaction that the charger has not
    // been told of.
    private readonly SemaphoreSlim _answering = new(1);
    private int _boots;
    private DateTimeOffset _contactNotedAt = link.OpenedAt;

    /// <summary>Null where the charger has no back office.</summary>
    internal ChargerRelay? Relay { get; init; }

    private DateTimeOffset ProbeAt => link.Socket.HeardAt + settings.SilenceTimeout;

    /// <summary>Sees each call of the charger before it is answered.</summary>
    internal Func<Call, CancellationToken, Task> OnCall { get; init; } = (_, _) => Task.CompletedTask;

    public void Wake() => _changed.Pulse();

    /// <param name="isStillAllowed">Asked from time to time, so that a revoked password ends the connection.</param>
    public async Task RunAsync(Func<CancellationToken, Task<bool>> isStillAllowed, CancellationToken cancellation)
    {
        using var end = new CancellationTokenSource();
        List<Task<string>> loops = [AnswerAsync(end.Token), SendProfilesAsync(isStillAllowed, end.Token)];
        if (Relay is not null)
        {
            loops.Add(Relay.RunAsync(Wake, end.Token));
        }

        var status = WebSocketCloseStatus.NormalClosure;
        var reason = "";
        var cause = "";
        try
        {
            reason = await await Task.WhenAny(loops).WaitAsync(cancellation);
        }
        catch (Exception failure) when (failure is OperationCanceledException or WebSocketException)
        {
            status = WebSocketCloseStatus.EndpointUnavailable;
            reason = "The connection has ended.";
            cause = failure is WebSocketException ? $" {failure.Message}" : "";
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

        log.Disconnected(link.ChargerId, reason + cause);
    }

    public void Dispose() => _answering.Dispose();

    private async Task<string> AnswerAsync(CancellationToken cancellation)
    {
        while (await (Relay?.ReceiveAsync(cancellation) ?? link.Socket.ReceiveAsync(cancellation)) is { } frame)
        {
            WatchClock(frame);
            if (frame is Call heard)
            {
                await OnCall(heard, cancellation);
            }

            await RespondAsync(frame, cancellation);
            if (frame is Call)
            {
                _hasSpoken.TrySetResult();
            }

            await NoteContactAsync(cancellation);
        }

        if (link.Socket.IsOverrun)
        {
            await _alerts.RaiseAsync(ChargerAlerts.NotUnderstood, "has sent a frame of over 1 MiB.", cancellation);
            return "A frame was too long.";
        }

        return "The charger has left.";
    }

    private void WatchClock(Frame frame)
    {
        var before = link.Clock.Lag;
        if (frame is Call { Action: "BootNotification" })
        {
            link.Clock.Restart();
        }
        else if (frame is Call call)
        {
            link.Clock.Observe(call.Payload, time.Now());
        }

        var lag = link.Clock.Lag;
        if (lag.Likely != before.Likely)
        {
            _alerts.Log($"Its profiles are now dated for a clock that is off by {-lag.Likely:c}.");
        }

        if (lag != before)
        {
            Wake();
        }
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
        return Relay is not null && frame is Call relayed
            ? Relay.RespondAsync(relayed, response, decided => SendAsync(frame, decided, cancellation), cancellation)
            : SendAsync(frame, response, cancellation);
    }

    private Task SendAsync(Frame frame, CallResponse response, CancellationToken cancellation) =>
        response switch
        {
            ImmediateResult result => link.Socket.SendAsync(Frame.WriteResult(frame.Id, result.Payload), cancellation),
            ErrorResponse error => RefuseAsync(frame, error, cancellation),
            StoredResult stored => ApplyAsync(frame.Id, stored, cancellation),
            _ => throw new UnreachableException(),
        };

    private async Task RefuseAsync(Frame frame, ErrorResponse error, CancellationToken cancellation)
    {
        var trouble = $"has sent a message that is answered with {error.Code}. {error.Reason}";
        var action = frame is Call call ? Uri.EscapeDataString(string.Concat(call.Action.Take(LongestAction))) : "";
        await _alerts.RaiseAsync(ChargerAlerts.NotUnderstood, trouble, cancellation, action);
        await link.Socket.SendAsync(Frame.WriteError(frame.Id, error.Code, error.Reason), cancellation);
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
        // A charger that has rebooted must be answered first. One that only lost its socket may say nothing at all.
        await ChangeSignal.WaitAsync(_hasSpoken.Task, settings.BootWait, time, cancellation);
        var profiles = new ProfileSender(link, store, _alerts, settings, time);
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

            if (view.Charger.IsRetired())
            {
                await RetireAsync(profiles, view, cancellation);
                return "The charger is retired.";
            }

            if (view.Charger.Upstream != Relay?.Upstream)
            {
                return "Its back office has changed. Connect again.";
            }

            if (time.Now() >= checkAccessAt)
            {
                checkAccessAt = time.Now() + CheckAccessEvery;
                if (!await isStillAllowed(cancellation))
                {
                    return "The password is no longer valid.";
                }
            }

            if (time.Now() >= ProbeAt && !await AnswersAsync(cancellation))
            {
                return "The charger is silent, and does not answer.";
            }

            var reviewAt = ReviewAt(view);
            if (time.Now() >= reviewAt)
            {
                await ApplyAsync(callId: null, SilentTransactions.Review, cancellation);
            }
            else if (bootsNow != bootsSeen)
            {
                bootsSeen = bootsNow;
                await profiles.StartAsync(view, cancellation);
            }
            else if (!await profiles.SendNextAsync(view, cancellation))
            {
                var wait = new[] { profiles.DueAt, reviewAt, checkAccessAt, ProbeAt }.Min() - time.Now();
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

    private async Task RetireAsync(ProfileSender profiles, StationView view, CancellationToken cancellation)
    {
        if (await profiles.WithdrawAsync(view, cancellation))
        {
            // This is never released, so that no call can open a session while the socket closes.
            await _answering.WaitAsync(cancellation);
            await new ChargerRetirement(store, _alerts).FinishAsync(view, cancellation);
        }
    }

    /// <summary>Any frame will do, even an error.</summary>
    private async Task<bool> AnswersAsync(CancellationToken cancellation) =>
        await link.AskAsync([link.Dialect.MeteringNames.Interval], cancellation) is not null || time.Now() < ProbeAt;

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
