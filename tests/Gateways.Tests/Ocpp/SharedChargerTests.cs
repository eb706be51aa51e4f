using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using Aggregator.Gateways.Ocpp.Connections;
using Aggregator.Gateways.Ocpp.Dialects;
using Aggregator.Gateways.Ocpp.Profiles;
using Aggregator.Gateways.Ocpp.Rpc;
using Aggregator.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace Aggregator.Gateways.Tests;

/// <summary>What is another back office's stays on a charger, from first contact until we withdraw.</summary>
public sealed class SharedChargerTests(Site site) : IClassFixture<Site>
{
    private const string Theirs = "Voltage,Frequency";

    private readonly List<Call> _calls = [];

    [Fact]
    public async Task A_relayed_charger_loses_no_measurand_and_no_profile_but_ours()
    {
        var cancellation = TestContext.Current.CancellationToken;
        var store = site.Services.GetRequiredService<StationStore>();
        await site.RegisterAsync("shared");
        await store.ClaimAsync("shared", Guid.Empty, cancellation);

        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var client = new TcpClient();
        await client.ConnectAsync((IPEndPoint)listener.LocalEndpoint, cancellation);
        using var server = await listener.AcceptTcpClientAsync(cancellation);
        using var ours = Open(server, isServer: true);
        using var chargers = Open(client, isServer: false);
        var hearing = ours.ReceiveAsync(cancellation);
        var answering = AnswerAsync(chargers, cancellation);

        var link = new ChargerLink("shared", Guid.Empty, DateTimeOffset.UtcNow, new Ocpp16(), ours, Wait.Patience)
        {
            IsRelayed = true,
        };
        var alerts = new ChargerAlerts(
            "shared",
            store,
            site.Services.GetRequiredService<AlertStore>(),
            NullLogger.Instance
        );
        var sender = new ProfileSender(link, store, alerts, new(), TimeProvider.System);
        var view = await store.ViewAsync("shared", cancellation);
        await sender.StartAsync(view, cancellation);
        while (await sender.SendNextAsync(view, cancellation))
        {
            view = await store.ViewAsync("shared", cancellation);
        }

        Assert.True(await sender.WithdrawAsync(view, cancellation));
        await ours.CloseAsync(WebSocketCloseStatus.NormalClosure, "");
        await Task.WhenAll(answering, hearing);

        var lists = _calls.Where(call => call.Payload.Field("key").Text() == "MeterValuesSampledData").ToList();
        Assert.NotEmpty(lists);
        Assert.All(lists, call => Assert.StartsWith($"{Theirs},", call.Payload.Field("value").Text()));
        Assert.Equal(
            ["""{"id":2}""", """{"id":1}""", """{"id":101}"""],
            _calls.Where(call => call.Action == "ClearChargingProfile").Select(call => call.Payload.GetRawText())
        );
        Assert.Null((await store.ViewAsync("shared", cancellation)).Station.DefaultLimit);
    }

    private static RpcSocket Open(TcpClient end, bool isServer) =>
        new(WebSocket.CreateFromStream(end.GetStream(), new() { IsServer = isServer }), TimeProvider.System);

    /// <summary>It refuses every change of a setting, which elsewhere leads to shorter lists.</summary>
    private async Task AnswerAsync(RpcSocket socket, CancellationToken cancellation)
    {
        while (await socket.ReceiveAsync(cancellation) is Call call)
        {
            _calls.Add(call);
            var answer = new
            {
                status = call.Action == "ChangeConfiguration" ? "Rejected" : "Accepted",
                configurationKey = new[] { new { key = "MeterValuesSampledData", value = Theirs } },
            };
            await socket.SendAsync(Frame.WriteResult(call.Id, answer), cancellation);
        }

        await socket.CloseAsync(WebSocketCloseStatus.NormalClosure, "");
    }
}
