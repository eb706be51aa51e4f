using System.Collections.Concurrent;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Aggregator.TestSupport;

/// <summary>An OCPP charger on a real WebSocket, whose answers a test may replace.</summary>
public sealed class TestCharger(string id, string? subprotocol = "ocpp1.6") : IAsyncDisposable
{
    private readonly ClientWebSocket socket = new();
    private readonly SemaphoreSlim sending = new(1);
    private readonly ConcurrentDictionary<string, TaskCompletionSource<JsonArray>> waiting = [];

    public string Id => id;

    public ClientWebSocket Socket => socket;

    /// <summary>Completes when the socket has closed.</summary>
    public Task Closed { get; private set; } = Task.CompletedTask;

    public byte[]? Password { get; init; }

    /// <summary>What it gives in answer to GetConfiguration or GetVariables.</summary>
    public ConcurrentDictionary<string, string> Configuration { get; } = [];

    /// <summary>For a profile, a status such as Accepted, or "error" for a CALLERROR, or null for silence.</summary>
    public Func<JsonNode, string?> OnProfile { get; set; } = _ => "Accepted";

    /// <summary>For a ClearChargingProfile, an answer as for a profile.</summary>
    public Func<JsonNode, string?> OnClear { get; set; } = _ => "Unknown";

    /// <summary>For a setting's name and new value, an answer as for a profile. What it accepts, it keeps.</summary>
    public Func<string, string, string?> OnChange { get; set; } = (_, _) => "Accepted";

    /// <summary>Whether it answers GetConfiguration and GetVariables.</summary>
    public bool AnswersQuestions { get; set; } = true;

    /// <summary>Every frame that the server sent, in order.</summary>
    public ConcurrentQueue<JsonArray> Frames { get; } = [];

    /// <summary>The payloads of the calls with one action that it was sent.</summary>
    public List<JsonNode> Calls(string action) =>
        [.. Frames.Where(frame => (int)frame[0] == 2 && (string)frame[2] == action).Select(frame => frame[3])];

    /// <summary>The profiles of one purpose that it was sent, whatever it answered.</summary>
    public List<JsonNode> Profiles(string purpose) =>
        [
            .. Frames
                .Where(frame => (int)frame[0] == 2)
                .Select(frame => frame[3]["csChargingProfiles"] ?? frame[3]["chargingProfile"])
                .Where(profile => (string)profile?["chargingProfilePurpose"] == purpose),
        ];

    public async Task<TestCharger> ConnectAsync(Uri service)
    {
        if (subprotocol is not null)
        {
            socket.Options.AddSubProtocol(subprotocol);
        }

        socket.Options.CollectHttpResponseDetails = true;
        socket.Options.Proxy = null;
        if (Password is not null)
        {
            socket.Options.SetRequestHeader(
                "Authorization",
                $"Basic {Convert.ToBase64String([.. Encoding.UTF8.GetBytes($"{id}:"), .. Password])}"
            );
        }

        await socket.ConnectAsync(
            new($"ws://{service.Authority}/ocpp/{Uri.EscapeDataString(id)}"),
            CancellationToken.None
        );
        Closed = ListenAsync();
        return this;
    }

    public Task<JsonNode> BootAsync() =>
        CallAsync(
            "BootNotification",
            subprotocol != "ocpp2.0.1"
                ? new { chargePointVendor = "Test", chargePointModel = "Test" }
                : (object)new { reason = "PowerUp", chargingStation = new { vendorName = "Test", model = "Test" } }
        );

    /// <summary>Starts an OCPP 1.6 transaction, and gives its id.</summary>
    public async Task<int> StartAsync(int connectorId = 1) =>
        (int)
            (
                await CallAsync(
                    "StartTransaction",
                    new
                    {
                        connectorId,
                        idTag = "TAG",
                        meterStart = 0,
                        timestamp = DateTime.UtcNow,
                    }
                )
            )["transactionId"];

    /// <summary>The result's payload. It throws on a CALLERROR.</summary>
    public async Task<JsonNode> CallAsync(string action, object payload)
    {
        var callId = Guid.NewGuid().ToString();
        var answer = await ExchangeAsync(callId, JsonSerializer.Serialize<object[]>([2, callId, action, payload]));
        return (int)answer[0] == 3 ? answer[2] : throw new InvalidOperationException(answer.ToJsonString());
    }

    /// <summary>Sends any text, and waits for the answer that carries an id.</summary>
    public async Task<JsonArray> ExchangeAsync(string callId, string text)
    {
        var answer = waiting[callId] = new(TaskCreationOptions.RunContinuationsAsynchronously);
        await SendAsync(text);
        await Task.WhenAny(answer.Task, Closed).WaitAsync(Wait.Patience);
        return answer.Task.IsCompleted
            ? await answer.Task
            : throw new WebSocketException($"Closed: {socket.CloseStatusDescription}");
    }

    public async ValueTask DisposeAsync()
    {
        socket.Abort();
        await Closed;
        socket.Dispose();
        sending.Dispose();
    }

    private async Task SendAsync(string text)
    {
        await sending.WaitAsync();
        try
        {
            await socket.SendAsync(
                Encoding.UTF8.GetBytes(text),
                WebSocketMessageType.Text,
                endOfMessage: true,
                CancellationToken.None
            );
        }
        finally
        {
            sending.Release();
        }
    }

    private async Task ListenAsync()
    {
        var (buffer, message) = (new byte[1024], new List<byte>());
        try
        {
            while (
                await socket.ReceiveAsync(buffer, CancellationToken.None)
                    is { MessageType: not WebSocketMessageType.Close } part
            )
            {
                message.AddRange(buffer.AsSpan(0, part.Count));
                if (part.EndOfMessage)
                {
                    await HandleAsync(JsonNode.Parse([.. message]).AsArray());
                    message.Clear();
                }
            }
        }
        catch (Exception failure)
            when (failure is WebSocketException or OperationCanceledException or ObjectDisposedException)
        {
            // Closed says so.
        }
    }

    private async Task HandleAsync(JsonArray frame)
    {
        var (type, callId) = ((int)frame[0], (string)frame[1]);
        var status = type == 2 ? StatusFor((string)frame[2], frame[3]) : "";
        Frames.Enqueue(frame);
        if (type != 2)
        {
            waiting.TryRemove(callId, out var answer);
            answer?.SetResult(frame);
        }
        else if (status is not null)
        {
            var payload = (string)frame[2] switch
            {
                "GetConfiguration" or "GetVariables" => ConfigurationPayload(),
                "SetVariables" => new { setVariableResult = new[] { new { attributeStatus = status } } },
                _ => new { status },
            };
            await SendAsync(
                JsonSerializer.Serialize<object[]>(
                    status == "error" ? [4, callId, "PropertyConstraintViolation", "", new { }] : [3, callId, payload]
                )
            );
        }
    }

    private string? StatusFor(string action, JsonNode payload) =>
        action switch
        {
            "SetChargingProfile" => OnProfile(payload),
            "ClearChargingProfile" => OnClear(payload),
            "ChangeConfiguration" => Change((string)payload["key"], (string)payload["value"]),
            "SetVariables" => Change(
                (string)payload["setVariableData"][0]["variable"]["name"],
                (string)payload["setVariableData"][0]["attributeValue"]
            ),
            _ => AnswersQuestions ? "" : null,
        };

    private string? Change(string name, string value)
    {
        var status = OnChange(name, value);
        if (status == "Accepted")
        {
            Configuration[name] = value;
        }

        return status;
    }

    private object ConfigurationPayload() =>
        subprotocol != "ocpp2.0.1"
            ? new
            {
                configurationKey = Configuration.Select(entry => new
                {
                    key = entry.Key,
                    @readonly = true,
                    value = entry.Value,
                }),
            }
            : new
            {
                getVariableResult = Configuration.Select(entry => new
                {
                    attributeStatus = "Accepted",
                    attributeValue = entry.Value,
                    component = new { name = "SmartChargingCtrlr" },
                    variable = new { name = entry.Key },
                }),
            };
}
