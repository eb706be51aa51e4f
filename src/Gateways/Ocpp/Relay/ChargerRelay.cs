using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Rpc;

namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>
/// Stands between one socket of a charger and its back office. The charger's socket stays open when the back office's
/// closes, since limits must still reach it.
/// </summary>
internal sealed class ChargerRelay : IDisposable
{
    private readonly RelayedCharger _charger;
    private readonly RelayTurns _turns = new();
    private readonly ReadAhead _frames;
    private readonly BackOfficeLink _backOffice;
    private readonly Backlog _backlog;
    private readonly ChargerCalls _calls;

    public ChargerRelay(RelayedCharger charger, byte[] password)
    {
        _charger = charger;
        _frames = new(charger.Link.Socket);
        _backOffice = new(charger, password);
        _backlog = new(charger, _turns);
        _calls = new(charger, _backOffice, _backlog, _turns);
    }

    public string Upstream => _charger.Upstream;

    public void Dispose() => _turns.Dispose();

    /// <summary>Runs until it is cancelled, or else gives the reason to close the charger's socket.</summary>
    /// <param name="reviewProfiles">Is called when the back office has changed its profiles.</param>
    public async Task<string> RunAsync(Action reviewProfiles, CancellationToken cancellation)
    {
        // It ends with the charger's socket, and hands its failure to the reader.
        _ = _frames.RunAsync(cancellation);
        var commands = new BackOfficeCalls(_charger, _turns, new(_charger, reviewProfiles));
        await _backOffice.RunAsync(
            [socket => _backlog.DeliverAsync(socket, cancellation), socket => commands.RunAsync(socket, cancellation)],
            cancellation
        );
        return "A newer connection has taken over.";
    }

    /// <inheritdoc cref="ReadAhead.ReceiveAsync"/>
    public Task<Frame?> ReceiveAsync(CancellationToken cancellation) => _frames.ReceiveAsync(cancellation);

    /// <inheritdoc cref="ChargerCalls.RespondAsync"/>
    public Task RespondAsync(
        Call call,
        CallResponse own,
        Func<CallResponse, Task> send,
        CancellationToken cancellation
    ) => _calls.RespondAsync(call, own, send, cancellation);
}
