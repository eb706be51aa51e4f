using System.Net;
using System.Net.WebSockets;
using System.Text;
using Aggregator.Gateways.Ocpp.Rpc;

namespace Aggregator.Gateways.Ocpp.Relay;

/// <summary>A back office could not be connected to. The message holds no secret, and none of its words.</summary>
/// <param name="isRefusal">It is there, and does not want this charger.</param>
internal sealed class BackOfficeException(string message, bool isRefusal = false) : Exception(message)
{
    public bool IsRefusal => isRefusal;
}

/// <summary>One socket to a back office, on which we stand for one charger. Losing it throws nothing.</summary>
internal sealed class BackOfficeSocket : IAsyncDisposable
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan PingInterval = TimeSpan.FromSeconds(25);

    private readonly ClientWebSocket _webSocket;
    private readonly RpcSocket _rpc;
    private readonly ReadAhead _calls;
    private readonly CancellationTokenSource _end = new();
    private readonly CancellationToken _ended;
    private readonly TaskCompletionSource _failed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Task _reading;

    private BackOfficeSocket(ClientWebSocket webSocket, TimeProvider time)
    {
        _webSocket = webSocket;
        _rpc = new(webSocket, time);
        _calls = new(_rpc);
        _ended = _end.Token;
        _reading = _calls.RunAsync(_ended);
        Lost = Task.WhenAny(_reading, _failed.Task);
    }

    /// <summary>Completes once the back office has closed the socket, or has left a call unanswered for long.</summary>
    public Task Lost { get; }

    public bool IsAwaitingAnswer => _rpc.IsAwaitingAnswer;

    /// <exception cref="BackOfficeException">Names the cause.</exception>
    public static async Task<BackOfficeSocket> ConnectAsync(
        Uri url,
        RelayedCharger charger,
        byte[] password,
        CancellationToken cancellation
    )
    {
        var webSocket = NewWebSocket(charger, password);
        try
        {
            await HandshakeAsync(webSocket, url, charger, cancellation);
            return new(webSocket, charger.Time);
        }
        catch
        {
            webSocket.Dispose();
            throw;
        }
    }

    /// <summary>The back office's answer, or null if the socket is lost first.</summary>
    public async Task<Frame?> CallAsync(string action, RelayedPayload payload)
    {
        Frame? answer = null;
        await UnlessLostAsync(async () => answer = await _rpc.CallAsync(action, payload, LongestSilence, _ended));
        if (answer is null)
        {
            _failed.TrySetResult();
        }

        return answer;
    }

    /// <summary>The back office's next call or malformed frame, or null once the socket is lost.</summary>
    public async Task<Frame?> ReceiveAsync()
    {
        Frame? frame = null;
        await UnlessLostAsync(async () => frame = await _calls.ReceiveAsync(_ended));
        return frame;
    }

    public Task SendAsync(byte[] frame) => UnlessLostAsync(() => _rpc.SendAsync(frame, _ended));

    public async ValueTask DisposeAsync()
    {
        _failed.TrySetResult();
        await _rpc.CloseAsync(WebSocketCloseStatus.NormalClosure, "");
        await _end.CancelAsync();
        await _reading;
        _webSocket.Dispose();
        _rpc.Dispose();
        _end.Dispose();
    }

    private static ClientWebSocket NewWebSocket(RelayedCharger charger, byte[] password)
    {
        var webSocket = new ClientWebSocket();
        webSocket.Options.AddSubProtocol(charger.Link.Dialect.Subprotocol);
        webSocket.Options.CollectHttpResponseDetails = true;
        webSocket.Options.KeepAliveInterval = PingInterval;
        webSocket.Options.KeepAliveTimeout = LongestSilence;
        if (password.Length > 0)
        {
            byte[] credentials = [.. Encoding.UTF8.GetBytes($"{charger.Id}:"), .. password];
            webSocket.Options.SetRequestHeader("Authorization", $"Basic {Convert.ToBase64String(credentials)}");
        }

        return webSocket;
    }

    private static async Task HandshakeAsync(
        ClientWebSocket webSocket,
        Uri url,
        RelayedCharger charger,
        CancellationToken cancellation
    )
    {
        var path = $"{url.GetLeftPart(UriPartial.Path).TrimEnd('/')}/{Uri.EscapeDataString(charger.Id)}";

        // A redirect, or a proxy for a plain socket, would take the charger's traffic to someone else.
        using var http = new HttpMessageInvoker(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseCookies = false,
                UseProxy = !url.IsLoopback,
            }
        );
        using var timeout = new CancellationTokenSource(ConnectTimeout, charger.Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, cancellation);
        try
        {
            await webSocket.ConnectAsync(new(path + url.Query), http, either.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new BackOfficeException("It did not answer in time.");
        }
        catch (WebSocketException failure)
        {
            throw Explain(failure, webSocket.HttpStatusCode);
        }

        var subprotocol = charger.Link.Dialect.Subprotocol;
        if (webSocket.SubProtocol != subprotocol)
        {
            throw new BackOfficeException($"It does not speak {subprotocol}.", isRefusal: true);
        }
    }

    private static BackOfficeException Explain(WebSocketException failure, HttpStatusCode status)
    {
        if (status == 0)
        {
            var cause = (failure.InnerException as HttpRequestException)?.HttpRequestError ?? HttpRequestError.Unknown;
            return new($"It cannot be reached ({cause}).");
        }

        var isRefusal = status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden or HttpStatusCode.NotFound;
        return new($"It did not open a socket, and answered with status {(int)status}.", isRefusal);
    }

    private async Task UnlessLostAsync(Func<Task> use)
    {
        try
        {
            await use();
        }
        catch (Exception failure)
            when (failure is WebSocketException or OperationCanceledException or ObjectDisposedException)
        {
            _failed.TrySetResult();
        }
    }
}
