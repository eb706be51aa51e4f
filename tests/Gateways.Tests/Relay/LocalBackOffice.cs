using System.Collections.Concurrent;
using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Aggregator.Gateways.Tests;

/// <summary>An OCPP back office on a free loopback port, which treats each charger as a test tells it to.</summary>
internal sealed class LocalBackOffice : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, BackOfficeAccount> _accounts = [];
    private WebApplication _app;

    public string Url => $"ws://{new Uri(_app.Urls.First()).Authority}/ocpp/";

    public BackOfficeAccount this[string chargerId] => _accounts.GetOrAdd(chargerId, _ => new());

    public async Task StartAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddLogging();
        _app = builder.Build();
        _app.UseWebSockets();
        _app.Run(context => this[context.Request.Path.Value["/ocpp/".Length..]].ServeAsync(context));
        await _app.StartAsync();
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();
}

/// <summary>One charger's part of a <see cref="LocalBackOffice"/>.</summary>
internal sealed class BackOfficeAccount
{
    public const int TransactionId = 4711;

    private readonly ConcurrentDictionary<string, JsonNode> _answers = [];
    private readonly Lock _sending = new();
    private Task _sent = Task.CompletedTask;
    private WebSocket _socket;

    /// <summary>The HTTP status with which to turn the charger away, if any.</summary>
    public int? RefusesWith { get; set; }

    /// <summary>Runs before each answer, and gives an error code to answer with, or null.</summary>
    public Func<string, Task<string>> Mishap { get; set; } = _ => Task.FromResult<string>(null);

    public string Verdict { get; set; } = "Accepted";

    public string Authorization { get; private set; }

    public bool IsConnected => _socket?.State == WebSocketState.Open;

    public ConcurrentQueue<(string Action, JsonNode Payload)> Calls { get; } = [];

    public List<string> Actions => [.. Calls.Select(call => call.Action)];

    public void HangUp() => _socket.Abort();

    /// <summary>The payload of the result, or the code of the error.</summary>
    public async Task<JsonNode> CallAsync(string action, object payload)
    {
        var id = Guid.NewGuid().ToString();
        await Wait.UntilAsync(() => IsConnected);
        await SendAsync(_socket, 2, id, action, payload);
        await Wait.UntilAsync(() => _answers.ContainsKey(id));
        return _answers[id];
    }

    public async Task ServeAsync(HttpContext context)
    {
        Authorization = context.Request.Headers.Authorization;
        if (RefusesWith is { } status)
        {
            context.Response.StatusCode = status;
            return;
        }

        using var socket = await context.WebSockets.AcceptWebSocketAsync(
            context.WebSockets.WebSocketRequestedProtocols[0]
        );
        _socket = socket;
        var buffer = new byte[1 << 16];
        var length = 0;
        while (
            await socket.ReceiveAsync(buffer.AsMemory(length), context.RequestAborted)
                is { MessageType: WebSocketMessageType.Text } part
        )
        {
            length += part.Count;
            if (part.EndOfMessage)
            {
                _ = HandleAsync(socket, JsonNode.Parse(buffer.AsSpan(0, length)));
                length = 0;
            }
        }
    }

    private async Task HandleAsync(WebSocket socket, JsonNode frame)
    {
        var id = (string)frame[1];
        if ((int)frame[0] != 2)
        {
            _answers[id] = frame[2];
            return;
        }

        var action = (string)frame[2];
        Calls.Enqueue((action, frame[3]));
        await (
            await Mishap(action) is { } code
                ? SendAsync(socket, 4, id, code, "No good.", new { })
                : SendAsync(socket, 3, id, ResultOf(action))
        );
    }

    private object ResultOf(string action) =>
        action switch
        {
            "BootNotification" => new
            {
                status = "Accepted",
                currentTime = DateTime.UtcNow,
                interval = 77,
            },
            "Authorize" => new { idTagInfo = new { status = Verdict } },
            "StartTransaction" => new { transactionId = TransactionId, idTagInfo = new { status = Verdict } },
            "TransactionEvent" => new { idTokenInfo = new { status = Verdict } },
            _ => new { },
        };

    private Task SendAsync(WebSocket socket, params object[] frame)
    {
        lock (_sending)
        {
            return _sent = SendAfterAsync(_sent);
        }

        async Task SendAfterAsync(Task earlier)
        {
            await earlier.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await socket.SendAsync(
                JsonSerializer.SerializeToUtf8Bytes(frame),
                WebSocketMessageType.Text,
                true,
                CancellationToken.None
            );
        }
    }
}
