using System.Globalization;
using System.Text.Json;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Rpc;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>
/// The calls that were answered in place of a charger's back office. They are delivered in order, and each is removed
/// only after its answer, so a crash may repeat one but loses none.
/// </summary>
internal sealed class Backlog(RelayedCharger charger, RelayTurns turns)
{
    private const int MostAttempts = 8;

    private readonly ChangeSignal _added = new();
    private readonly ChangeSignal _emptied = new();

    // A call that was on its way already when it was kept. Sending it again would start a second transaction.
    private volatile LateAnswer? _late;

    public async Task<bool> IsEmptyAsync(CancellationToken cancellation) => await NextAsync(cancellation) is null;

    public async Task WaitUntilEmptyAsync(TimeSpan atMost, CancellationToken cancellation)
    {
        var emptied = _emptied.Next;
        if (!await IsEmptyAsync(cancellation))
        {
            _added.Pulse();
            await ChangeSignal.WaitAsync(emptied, atMost, charger.Time, cancellation);
        }
    }

    /// <summary>A payload under the back office's transaction id, or null while that has given none.</summary>
    public async Task<RelayedPayload?> TranslateAsync(ChargerCall call, CancellationToken cancellation)
    {
        if (call.TransactionId is not { } id)
        {
            return call.Payload;
        }

        return await charger.Store.BackOfficeIdAsync(charger.Id, id, cancellation) switch
        {
            null => null,
            { } theirs when theirs == id => call.Payload,
            { } theirs => call.Payload.With("transactionId", theirs),
        };
    }

    /// <summary>Is called in the charger's turn.</summary>
    /// <param name="forwarded">The answer to come, if the call has been sent.</param>
    public async Task KeepAsync(
        ChargerCall call,
        int? provisionalId,
        Task<Frame?>? forwarded,
        CancellationToken cancellation
    )
    {
        var row = new KeptCallRow
        {
            ChargerId = charger.Id,
            Subprotocol = charger.Link.Dialect.Subprotocol,
            Action = call.Action,
            Payload = call.Payload.Json,
            ProvisionalId = provisionalId,
        };
        if (await charger.Store.KeepAsync(row, cancellation) && forwarded is not null)
        {
            _late = new(row.Id, forwarded);
        }

        _added.Pulse();
    }

    /// <summary>Delivers what there is and what comes, until the socket is lost.</summary>
    public async Task DeliverAsync(BackOfficeSocket socket, CancellationToken cancellation)
    {
        await charger.Store.RequeueAsync(charger.Id, cancellation);
        if (await charger.Store.HasOtherVersionAsync(charger.Id, charger.Link.Dialect.Subprotocol, cancellation))
        {
            var trouble = "Messages of another OCPP version are kept, and go out once it connects with that again.";
            await charger.RaiseAsync(RelayedCharger.RefusedAlert, trouble, cancellation);
        }

        while (!socket.Lost.IsCompleted)
        {
            var added = _added.Next;
            if (await NextAsync(cancellation) is not { } row)
            {
                _emptied.Pulse();
                await Task.WhenAny(added, socket.Lost).WaitAsync(cancellation);
                continue;
            }

            // By now the call has been answered, and its transaction stored.
            await turns.AfterChargersAsync(cancellation);
            if (!await turns.AsBacklogAsync(() => DeliverAsync(socket, row, cancellation), cancellation))
            {
                var pause = BackOfficeLink.PauseAfter(row.Refusals + 1);
                await ChangeSignal.WaitAsync(socket.Lost, pause, charger.Time, cancellation);
            }
        }
    }

    private static string? RefusalIn(Frame answer, ChargerCall call) =>
        answer switch
        {
            CallError error => Uri.EscapeDataString(string.Concat(error.Code.Take(40))),
            CallResult result when call.IsBoot && result.Payload.Field("status").Text() != "Accepted" => "NotAccepted",
            CallResult result when call.IsStart && result.Payload.Field("transactionId").WholeNumber() is null =>
                "NoTransactionId",
            _ => null,
        };

    private Task<KeptCallRow?> NextAsync(CancellationToken cancellation) =>
        charger.Store.NextAsync(charger.Id, charger.Link.Dialect.Subprotocol, cancellation);

    /// <summary>Says whether the next call may follow.</summary>
    private async Task<bool> DeliverAsync(BackOfficeSocket socket, KeptCallRow row, CancellationToken cancellation)
    {
        var call = new ChargerCall(row.Action, new(row.Payload));
        if (await TranslateAsync(call, cancellation) is not { } payload)
        {
            // Its start is set aside, and under our id it would mean nothing to the back office.
            await charger.Store.CountRefusalAsync(row, setAside: true, cancellation);
            return true;
        }

        var answer = await TakeLateAnswerAsync(row) ?? await socket.CallAsync(call.Action, payload);
        if (answer is null)
        {
            return false;
        }

        if (RefusalIn(answer, call) is { } refusal)
        {
            return await NoteRefusalAsync(row, call, refusal, cancellation);
        }

        var result = ((CallResult)answer).Payload;
        await ApplyVerdictAsync(row, call, result, cancellation);
        await charger.Store.RemoveAsync(row, result.Field("transactionId").WholeNumber(), cancellation);
        return true;
    }

    private async Task<Frame?> TakeLateAnswerAsync(KeptCallRow row)
    {
        if (_late is not { } late || late.CallId != row.Id)
        {
            return null;
        }

        _late = null;
        return await late.Answer;
    }

    private async Task<bool> NoteRefusalAsync(
        KeptCallRow row,
        ChargerCall call,
        string refusal,
        CancellationToken cancellation
    )
    {
        var mayPass = refusal is "InternalError" or "GenericError" or "SecurityError" or "NotAccepted";
        if (mayPass && row.Refusals + 1 < MostAttempts)
        {
            await charger.Store.CountRefusalAsync(row, setAside: false, cancellation);
            return false;
        }

        // A status that came after newer ones would be wrong, so only transaction messages are offered again.
        var outcome = call.IsTransactionMessage ? "It is set aside until the next connection." : "It is dropped.";
        var trouble = $"The back office {charger.Upstream} has refused a {call.Action} ({refusal}). {outcome}";
        await charger.RaiseAsync(RelayedCharger.RefusedAlert, trouble, cancellation);
        await (
            call.IsTransactionMessage
                ? charger.Store.CountRefusalAsync(row, setAside: true, cancellation)
                : charger.Store.RemoveAsync(row, backOfficeId: null, cancellation)
        );
        return true;
    }

    // The charger has had its answer and cannot be told any more, so a car whose tag is refused is planned no energy.
    private async Task ApplyVerdictAsync(
        KeptCallRow row,
        ChargerCall call,
        JsonElement result,
        CancellationToken cancellation
    )
    {
        // ConcurrentTx may only mean that a lost answer made us send the start twice.
        if (call.Tag is null || ChargerCall.VerdictIn(result) is null or "Accepted" or "ConcurrentTx")
        {
            return;
        }

        var id = row.ProvisionalId?.ToString(CultureInfo.InvariantCulture)
            ?? call.Payload.Element.Field("transactionInfo").Field("transactionId").Text();
        string? sessionId = null;
        var stop = new StoredResult(id, log =>
        {
            if (log.Latest(id) is { EndedAt: null } live && (live.DriverId ?? call.Tag) == call.Tag)
            {
                sessionId = live.SessionId;
                log.Sessions.AnnounceUpdate(live, log.Now, update =>
                    update with
                    {
                        MinEnergyKwh = 0,
                        MaxEnergyKwh = 0,
                    }
                );
            }

            return Dialect.EmptyPayload;
        });
        await turns.AsChargerAsync(() => charger.ApplyAsync(stop, cancellation), cancellation);
        if (sessionId is not null)
        {
            var trouble = $"The back office {charger.Upstream} has refused the tag of a car that started without it.";
            await charger.RaiseAsync(RelayedCharger.RefusedAlert, trouble, cancellation, sessionId);
        }
    }

    private sealed record LateAnswer(long CallId, Task<Frame?> Answer);
}
