using System.Net.WebSockets;
using System.Text;
using System.Threading.Channels;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Aggregator.FirmwareSimulation;

/// <summary>
/// One connection in memory, which to the gateway is a WebSocket. Frames arrive in order after the charger's latency,
/// and those under way when it closes are lost.
/// </summary>
internal sealed class Wire(ChargerModel model, EventClock clock, Action<string>? log) : WebSocket, IHttpWebSocketFeature
{
    // The default of nginx's proxy_read_timeout.
    private static readonly TimeSpan ProxyTimeout = TimeSpan.FromSeconds(60);

    private readonly Channel<byte[]> _toServer = Channel.CreateUnbounded<byte[]>();
    private ReadOnlyMemory<byte> _unread;
    private WebSocketAcceptContext _accepted = new();
    private DateTimeOffset _heardAt = clock.Now;
    private DateTimeOffset _trafficAt = clock.Now;
    private bool _isClosed;

    public required Action<string> OnFrame { get; init; }

    /// <summary>Gets the reason when another than the charger ends the connection.</summary>
    public required Action<string> OnCut { get; init; }

    public bool IsWebSocketRequest => true;

    public override WebSocketCloseStatus? CloseStatus => null;

    public override string? CloseStatusDescription => null;

    public override WebSocketState State => _isClosed ? WebSocketState.Closed : WebSocketState.Open;

    public override string? SubProtocol => _accepted.SubProtocol;

    public Task<WebSocket> AcceptAsync(WebSocketAcceptContext context)
    {
        _accepted = context;
        return Task.FromResult<WebSocket>(this);
    }

    public void SendToServer(string frame)
    {
        log?.Invoke($"{model.Id} > {frame}");
        Carry(() =>
        {
            _heardAt = clock.Now;
            _toServer.Writer.TryWrite(Encoding.UTF8.GetBytes(frame));
        });
    }

    public void Close()
    {
        _isClosed = true;
        _toServer.Writer.TryComplete();
    }

    /// <summary>Pings are not sent. What the gateway asked of them decides whether a silent connection lasts.</summary>
    public void WatchSilence()
    {
        var pingEvery = _accepted.KeepAliveInterval > TimeSpan.Zero ? _accepted.KeepAliveInterval : null;
        var pongWithin = _accepted.KeepAliveTimeout > TimeSpan.Zero ? _accepted.KeepAliveTimeout : null;
        var pingsKeepProxyOpen = pingEvery < ProxyTimeout;
        if (model.Has(Habits.BehindProxy) && !pingsKeepProxyOpen && clock.Now - _trafficAt >= ProxyTimeout)
        {
            Cut("was cut off by its proxy");
        }
        else if (model.Has(Habits.NoPong) && clock.Now - _heardAt >= pingEvery + pongWithin)
        {
            Cut("was cut off for want of a pong");
        }
    }

    public override async Task<WebSocketReceiveResult> ReceiveAsync(
        ArraySegment<byte> buffer,
        CancellationToken cancellationToken
    )
    {
        if (_unread.IsEmpty)
        {
            if (!await _toServer.Reader.WaitToReadAsync(cancellationToken))
            {
                return new(0, WebSocketMessageType.Close, endOfMessage: true);
            }

            _unread = await _toServer.Reader.ReadAsync(cancellationToken);
        }

        var count = Math.Min(buffer.Count, _unread.Length);
        _unread[..count].CopyTo(buffer);
        _unread = _unread[count..];
        return new(count, WebSocketMessageType.Text, _unread.IsEmpty);
    }

    public override Task SendAsync(
        ArraySegment<byte> buffer,
        WebSocketMessageType messageType,
        bool endOfMessage,
        CancellationToken cancellationToken
    )
    {
        var frame = Encoding.UTF8.GetString(buffer);
        log?.Invoke($"{model.Id} < {frame}");
        Carry(() => OnFrame(frame));
        return Task.CompletedTask;
    }

    public override Task CloseOutputAsync(
        WebSocketCloseStatus closeStatus,
        string? statusDescription,
        CancellationToken cancellationToken
    )
    {
        Cut($"was turned away: {statusDescription?.TrimEnd('.')}");
        return Task.CompletedTask;
    }

    public override Task CloseAsync(
        WebSocketCloseStatus closeStatus,
        string? statusDescription,
        CancellationToken cancellationToken
    ) => CloseOutputAsync(closeStatus, statusDescription, cancellationToken);

    public override void Abort() => Cut("was dropped");

    public override void Dispose() => Abort();

    private void Carry(Action deliver) => clock.After(model.Latency, () =>
        {
            if (!_isClosed)
            {
                _trafficAt = clock.Now;
                deliver();
            }
        });

    private void Cut(string reason)
    {
        if (!_isClosed)
        {
            Close();
            OnCut(reason);
        }
    }
}
