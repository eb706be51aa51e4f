using System.Buffers;
using System.Net.WebSockets;

namespace Aggregator.Gateways.Ocpp.Rpc;

/// <summary>
/// OCPP-J over one WebSocket. One task receives and answers. Callers take turns, so at most one call is
/// unanswered.
/// </summary>
public sealed class RpcSocket(WebSocket socket, TimeProvider time) : IDisposable
{
    public const int MaxFrameBytes = 1 << 20;

    private readonly SemaphoreSlim _sending = new(1);
    private readonly SemaphoreSlim _calling = new(1);
    private volatile PendingCall? _pending;
    private long _heardAtTicks = time.GetUtcNow().UtcTicks;

    /// <summary>When the last frame came, or else when the socket was opened.</summary>
    public DateTimeOffset HeardAt => new(Volatile.Read(ref _heardAtTicks), TimeSpan.Zero);

    /// <summary>The socket was closed because a frame was too long.</summary>
    public bool IsOverrun { get; private set; }

    public bool IsAwaitingAnswer => _pending is { Answer.Task.IsCompleted: false };

    /// <summary>
    /// The next call or malformed frame, or null once the socket is closed. Answers to our calls are passed on
    /// meanwhile.
    /// </summary>
    public async Task<Frame?> ReceiveAsync(CancellationToken cancellation)
    {
        while (await ReadAsync(cancellation) is { } bytes)
        {
            Volatile.Write(ref _heardAtTicks, time.GetUtcNow().UtcTicks);
            var frame = Frame.Parse(bytes.WrittenSpan);
            if (frame is Call or Malformed)
            {
                return frame;
            }

            if (_pending is { } call && call.Id == frame.Id)
            {
                call.Answer.TrySetResult(frame);
            }
        }

        return null;
    }

    /// <summary>
    /// The other side's <see cref="CallResult"/> or <see cref="CallError"/>, or null if it stays silent.
    /// </summary>
    public async Task<Frame?> CallAsync(string action, object payload, TimeSpan timeout, CancellationToken cancellation)
    {
        var call = new PendingCall(Guid.NewGuid().ToString(), new(TaskCreationOptions.RunContinuationsAsynchronously));
        await _calling.WaitAsync(cancellation);
        try
        {
            _pending = call;
            await SendAsync(Frame.WriteCall(call.Id, action, payload), cancellation);
            return await call.Answer.Task.WaitAsync(timeout, time, cancellation);
        }
        catch (TimeoutException)
        {
            return null;
        }
        finally
        {
            _calling.Release();
        }
    }

    public async Task SendAsync(byte[] frame, CancellationToken cancellation)
    {
        await _sending.WaitAsync(cancellation);
        try
        {
            await socket.SendAsync(frame, WebSocketMessageType.Text, endOfMessage: true, cancellation);
        }
        finally
        {
            _sending.Release();
        }
    }

    /// <summary>Says goodbye if the other side still listens.</summary>
    public async Task CloseAsync(WebSocketCloseStatus status, string reason)
    {
        if (socket.State is WebSocketState.Open or WebSocketState.CloseReceived)
        {
            using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(2), time);
            await socket
                .CloseOutputAsync(status, reason, timeout.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Dispose()
    {
        _sending.Dispose();
        _calling.Dispose();
    }

    private async Task<ArrayBufferWriter<byte>?> ReadAsync(CancellationToken cancellation)
    {
        var bytes = new ArrayBufferWriter<byte>(512);
        while (bytes.WrittenCount <= MaxFrameBytes)
        {
            var part = await socket.ReceiveAsync(bytes.GetMemory(512), cancellation);
            if (part.MessageType == WebSocketMessageType.Close)
            {
                return null;
            }

            bytes.Advance(part.Count);
            if (part.EndOfMessage && bytes.WrittenCount <= MaxFrameBytes)
            {
                return bytes;
            }
        }

        IsOverrun = true;
        await CloseAsync(WebSocketCloseStatus.MessageTooBig, "A frame may be at most 1 MiB.");
        return null;
    }

    private sealed record PendingCall(string Id, TaskCompletionSource<Frame> Answer);
}
