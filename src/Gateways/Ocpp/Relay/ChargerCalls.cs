using System.Globalization;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Rpc;
using Aggregator.Storage;

namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>
/// Takes a charger's calls to its back office and listens in. Where that is away or slow, a report is kept and answered
/// in its place, and a question gets an error.
/// </summary>
internal sealed class ChargerCalls(RelayedCharger charger, BackOfficeLink backOffice, Backlog backlog, RelayTurns turns)
{
    /// <param name="own">What we would do with the call if there were no back office.</param>
    /// <param name="send">Stores a result's changes, and sends it to the charger.</param>
    public async Task RespondAsync(
        Call frame,
        CallResponse own,
        Func<CallResponse, Task> send,
        CancellationToken cancellation
    )
    {
        var call = new ChargerCall(frame.Action, RelayedPayload.Of(frame.Payload));
        var deadline = charger.Time.Now() + charger.AnswerTimeout;
        await WaitAsync(backOffice.HasTried, deadline, cancellation);
        if ((call.IsStart || call.IsBoot) && backOffice.Socket is not null)
        {
            // The back office's own answer to these is worth a wait.
            await backlog.WaitUntilEmptyAsync(charger.AnswerTimeout / 2, cancellation);
        }

        await turns.AsChargerAsync(
            async () =>
            {
                var response = await DecideAsync(call, frame, own, deadline, cancellation);
                await (
                    response is ErrorResponse error
                        ? charger.Link.Socket.SendAsync(
                            Frame.WriteError(frame.Id, error.Code, error.Reason),
                            cancellation
                        )
                        : send(response)
                );
            },
            cancellation
        );
    }

    /// <summary>Stores what we would have stored, under the back office's verdict, and gives another answer.</summary>
    private static CallResponse Listen(CallResponse own, bool isAllowed, object? answer)
    {
        if (own is not StoredResult stored)
        {
            return answer is null ? own : new ImmediateResult(answer);
        }

        return stored with
        {
            Apply = transactions =>
            {
                transactions.Verdict = isAllowed;
                var ours = stored.Apply(transactions);
                return answer ?? ours;
            },
        };
    }

    private async Task<CallResponse> DecideAsync(
        ChargerCall call,
        Call frame,
        CallResponse own,
        DateTimeOffset deadline,
        CancellationToken cancellation
    )
    {
        Task<Frame?>? forwarded = null;
        if (
            backOffice.Socket is { } socket
            && (!call.IsKept || await backlog.IsEmptyAsync(cancellation))
            && await backlog.TranslateAsync(call, cancellation) is { } payload
        )
        {
            forwarded = socket.CallAsync(call.Action, payload);
            await WaitAsync(forwarded, deadline, cancellation);
        }

        if (call.IsAboutProfiles)
        {
            return own;
        }

        return (forwarded is { IsCompleted: true } ? await forwarded : null) switch
        {
            CallResult result => PassOn(call, frame, own, result),
            CallError error => await PassOnAsync(call, own, error, cancellation),
            _ => await StandInAsync(call, own, forwarded, cancellation),
        };
    }

    private CallResponse PassOn(ChargerCall call, Call frame, CallResponse own, CallResult result)
    {
        if (call.IsStart && charger.Is16)
        {
            own = Ocpp16Transactions.Start(
                frame.Payload,
                charger.Id,
                result.Payload.Field("transactionId").WholeNumber()
            );
        }

        var isAllowed = ChargerCall.VerdictIn(result.Payload) is null or "Accepted";
        return Listen(own, isAllowed, RelayedPayload.Of(result.Payload));
    }

    // The charger tries again by its own rules. Meanwhile its readings count, whatever the back office thinks of them.
    private async Task<CallResponse> PassOnAsync(
        ChargerCall call,
        CallResponse own,
        CallError error,
        CancellationToken cancellation
    )
    {
        if (!call.IsStart && !call.IsBoot && Listen(own, isAllowed: call.Tag is null, null) is StoredResult stored)
        {
            await charger.ApplyAsync(stored, cancellation);
        }

        return new ErrorResponse(error.Code, error.Description);
    }

    private async Task<CallResponse> StandInAsync(
        ChargerCall call,
        CallResponse own,
        Task<Frame?>? forwarded,
        CancellationToken cancellation
    )
    {
        if (call.Action == "Heartbeat" || (call.IsKept && own is ErrorResponse))
        {
            return own;
        }

        if (!call.IsKept)
        {
            return new ErrorResponse("InternalError", "The back office cannot be reached.");
        }

        int? provisionalId =
            call.IsStart && own is StoredResult { TransactionId: { } id }
                ? int.Parse(id, CultureInfo.InvariantCulture)
                : null;
        await backlog.KeepAsync(call, provisionalId, forwarded, cancellation);

        // The charger has let the car start by its own rules, as it would offline. Only a 1.6 start must get a verdict.
        return Listen(own, isAllowed: true, call.IsStart || call.IsBoot ? null : Dialect.EmptyPayload);
    }

    private Task WaitAsync(Task signal, DateTimeOffset deadline, CancellationToken cancellation)
    {
        var left = deadline - charger.Time.Now();
        return ChangeSignal.WaitAsync(signal, left > TimeSpan.Zero ? left : TimeSpan.Zero, charger.Time, cancellation);
    }
}
